// What page.go writes into an archive's page/archive.js.
declare const archive: {
  title?: string;
  made_at: string;
  made_by: string;
  organization: string;
  fingerprint: string;
  left_out?: number;
  cabinets: { name: string; evidence?: string }[];
  data: string[];
};
