/* exported texts */
"use strict";

/** @type {Record<string, Record<string, string>>} */
const texts = {
  en: {
    other: "Deutsch", title: "Portable archive", made: "Made on %s by %s, %s",
    search: "Search", within: "Search in", everything: "Everything", name: "Name", text: "Full text", cabinet: "Cabinet", cabinets: "All cabinets",
    hint: "All words must occur. Put a \"phrase\" in quotes, and a minus before a word to leave out.",
    count: "%s of %s documents", loading: "Reading the archive …", more: "Show more",
    incomplete: "A part of the search data is missing. Unpack the whole ZIP file again.",
    leftOut: "Chosen documents that could not be exported, and are not in this archive: %s.",
    number: "%s, number %s", stored: "stored on %s by %s", held: "on hold", retained: "retained until %s",
    files: "Files and versions", version: "Version %s, %s, %s", annotated: "With annotations and stamps: %s", indexData: "Index data",
    unsearchable: "The archive holds no text of this document, so only its name and index values are searched.",
    checking: "Checking this archive", fingerprint: "Signer's fingerprint", evidence: "Audit evidence: %s",
    howToCheck: "In this folder, \"sha256sum -c SHA256SUMS\" checks every file. \"strongroom archive verify .\" also checks the signature and the audit evidence. Compare the fingerprint with one that the office has given you in another way.",
  },
  de: {
    other: "English", title: "Exportpaket", made: "Erstellt am %s von %s, %s",
    search: "Suchen", within: "Suchen in", everything: "Allem", name: "Name", text: "Volltext", cabinet: "Archiv", cabinets: "Alle Archive",
    hint: "Alle Wörter müssen vorkommen. Setzen Sie eine „Wortfolge“ in Anführungszeichen und ein Minus vor ein Wort, das fehlen soll.",
    count: "%s von %s Dokumenten", loading: "Das Paket wird gelesen …", more: "Mehr anzeigen",
    incomplete: "Ein Teil der Suchdaten fehlt. Entpacken Sie die ganze ZIP-Datei noch einmal.",
    leftOut: "Ausgewählte Dokumente, die nicht exportiert werden konnten und in diesem Paket fehlen: %s.",
    number: "%s, Nummer %s", stored: "abgelegt am %s von %s", held: "mit Löschsperre", retained: "aufbewahrt bis %s",
    files: "Dateien und Versionen", version: "Version %s, %s, %s", annotated: "Mit Anmerkungen und Stempeln: %s", indexData: "Indexdaten",
    unsearchable: "Das Paket enthält keinen Text dieses Dokuments; durchsucht werden nur Name und Indexwerte.",
    checking: "Dieses Paket prüfen", fingerprint: "Fingerabdruck des Unterzeichners", evidence: "Nachweisdatei: %s",
    howToCheck: "In diesem Ordner prüft „sha256sum -c SHA256SUMS“ jede Datei. „strongroom archive verify .“ prüft auch die Signatur und die Nachweisdateien. Vergleichen Sie den Fingerabdruck mit einem, den Sie auf anderem Weg erhalten haben.",
  },
};
