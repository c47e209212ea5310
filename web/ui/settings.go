package ui

import "strongroom/modules/rights"

const settingsPath = "/settings"

func settingsRoutes(r routes) { r.get(settingsPath, (*visit).settings) }

// settingsMenus lists the settings that the user has a use for. Every page below settingsPath shows them beside itself.
func (v *visit) settingsMenus() (shown []menu) {
	a := v.actor
	for _, m := range []menu{
		{v.t("My account"), []entry{
			{Label: v.t("Personal details"), Help: v.t("Mail address, language and time zone"), URL: accountPath, Icon: "user"},
			{Label: v.t("Password"), Help: v.t("Choose a new password"), URL: passwordPath, Icon: "lock"},
			{Label: v.t("Second factors"), Help: v.t("Passkeys and authenticator app"), URL: factorsPath, Icon: "shield"},
			{Label: v.t("Login sessions"), Help: v.t("Where you are logged in"), URL: sessionsPath, Icon: "clock"},
			{Label: v.t("API tokens"), Help: v.t("For programs that act as you"), URL: tokensPath, Icon: "key"},
			{Label: v.t("Certificate for signing"), Help: v.t("What you sign PDFs with"), URL: certificatePath, Icon: "edit"},
			{Label: v.t("My share links"), Help: v.t("What you have shared with people outside"), URL: myLinksPath, Icon: "mail"},
			{Label: v.t("My stamps"), Help: v.t("Your signature and other personal stamps"), URL: personalStampsPath, Icon: "stamp", Hidden: !a.Can(rights.PersonalStamps)},
			{Label: v.t("Absence and substitutes"), Help: v.t("Who decides your tasks while you are away"), URL: absencesPath, Icon: "users"},
			{Label: v.t("My access"), Help: v.t("What you may do, and why"), URL: myAccessPath, Icon: "key"},
		}},
		{v.t("Documents"), []entry{
			{Label: v.t("Cabinets"), Help: v.t("Index fields, versions and encryption"), URL: cabinetsPath, Icon: "cabinet", Hidden: !v.managesCabinets()},
			{Label: v.t("Shared trays"), Help: v.t("Where documents wait to be filed"), URL: sharedTraysPath, Icon: "tray", Hidden: !a.Can(rights.ManageTrays)},
			{Label: v.t("Stamps"), Help: v.t("Marks such as Paid or Approved"), URL: stampsPath, Icon: "stamp", Hidden: !a.Can(rights.ManageStamps)},
			{Label: v.t("Watched folders"), Help: v.t("For scanners and print-to-PDF"), URL: watchedFoldersPath, Icon: "upload", Hidden: !reachesAny(v, v.Intake.Folders)},
			{Label: v.t("Mailboxes"), Help: v.t("Mail and attachments that are stored by themselves"), URL: mailboxesPath, Icon: "mail", Hidden: !reachesAny(v, v.Intake.Mailboxes)},
			{Label: v.t("Import an archive"), Help: v.t("Store the documents of a portable archive"), URL: importArchivePath, Icon: "upload", Hidden: !v.mayAnywhere(rights.Migrate)},
			{Label: v.t("Connections"), Help: v.t("Other systems to synchronize, mirror or transfer with"), URL: connectionsPath, Icon: "redo", Hidden: !a.Can(rights.ManageReplication)},
			{Label: v.t("Forms"), Help: v.t("Web forms that become documents"), URL: formSettingsPath, Icon: "edit", Hidden: !a.Can(rights.ManageForms)},
			{Label: v.t("Data sources"), Help: v.t("Tables that fields are filled from"), URL: dataSourcesPath, Icon: "list", Hidden: !a.Can(rights.ManageIndexing)},
			{Label: v.t("List feeds"), Help: v.t("Select lists that follow a data source"), URL: listFeedsPath, Icon: "list", Hidden: !a.Can(rights.ManageIndexing)},
			{Label: v.t("Select lists"), Help: v.t("The values that index fields offer"), URL: selectListsPath, Icon: "list", Hidden: !a.Can(rights.ManageSelectLists)},
		}},
		{v.t("Users and rights"), []entry{
			{Label: v.t("Users"), Help: v.t("Who can log in"), URL: usersPath, Icon: "user", Hidden: !a.Can(rights.ManageUsers)},
			{Label: v.t("Groups"), Help: v.t("Teams and departments"), URL: groupsPath, Icon: "users", Hidden: !a.Can(rights.ManageUsers)},
			{Label: v.t("Roles"), Help: v.t("Sets of profiles for users and groups"), URL: rolesPath, Icon: "key", Hidden: !a.Can(rights.ManageUsers)},
			{Label: v.t("Functional profiles"), Help: v.t("Which functions a user has"), URL: functionalProfilesPath, Icon: "settings", Hidden: !a.Can(rights.ManageUsers)},
			{Label: v.t("Workflow roles"), Help: v.t("Who does which tasks"), URL: workflowRolesPath, Icon: "users", Hidden: !a.Can(rights.ManageWorkflows)},
			{Label: v.t("Security groups"), Help: v.t("Keywords that give each department its documents"), URL: securityGroupsPath, Icon: "shield", Hidden: !a.Can(rights.ManageUsers)},
			{Label: v.t("Mapping rules"), Help: v.t("What a directory's groups mean here"), URL: mappingsPath, Icon: "list", Hidden: !a.OrganizationAdmin},
			{Label: v.t("Rights report"), Help: v.t("Who may do what, and why"), URL: rightsReportPath, Icon: "list", Hidden: !a.Can(rights.ManageUsers) && !a.Can(rights.AuditOrganization)},
		}},
		{v.t("Organization"), []entry{
			{Label: v.t("Organization name"), Help: a.Organization.Name, URL: organizationPath, Icon: "home", Hidden: !a.Can(rights.ManageOrganization)},
			{Label: v.t("Login policy"), Help: v.t("Passwords, lock-out, sessions and seats"), URL: loginPolicyPath, Icon: "lock", Hidden: !a.Can(rights.ManageOrganization)},
			{Label: v.t("Trusted certificates"), Help: v.t("Whose signatures count as trusted"), URL: trustedPath, Icon: "shield", Hidden: !a.Can(rights.ManageOrganization)},
			{Label: v.t("Sharing"), Help: v.t("Links for people outside"), URL: sharingPath, Icon: "mail", Hidden: !a.Can(rights.ManageOrganization)},
			{Label: v.t("Background jobs"), Help: v.t("Work that is waiting or has failed"), URL: jobsPath, Icon: "clock", Hidden: !a.Can(rights.ManageJobs)},
			{Label: v.t("Data protection"), Help: v.t("Find, export and erase a person's data"), URL: dataRequestsPath, Icon: "user", Hidden: !a.Can(rights.HandleDataRequests)},
			{Label: v.t("Audit trail"), Help: v.t("Who did what, and when"), URL: auditPath, Icon: "shield", Hidden: !v.audits()},
			{Label: v.t("Logs"), Help: v.t("Chosen events, kept here, in a file or in syslog"), URL: logsPath, Icon: "list", Hidden: !v.keepsLogs()},
		}},
		{v.t("System"), []entry{
			{Label: v.t("Status"), Help: v.t("How the server is doing, and its metrics"), URL: statusPath, Icon: "info", Hidden: !a.SystemAdmin},
			{Label: v.t("Backups"), Help: v.t("Where and when, and how they went"), URL: backupsPath, Icon: "shield", Hidden: !a.SystemAdmin},
			{Label: v.t("Standby servers"), Help: v.t("A second server that can take this one's place"), URL: standbysPath, Icon: "redo", Hidden: !a.SystemAdmin && !reachesAny(v, v.Standby.Standbys)},
			{Label: v.t("Verification"), Help: v.t("Whether all that is stored is sound"), URL: verificationPath, Icon: "check", Hidden: !a.SystemAdmin},
			{Label: v.t("Storage"), Help: v.t("Folders and buckets for the files"), URL: storagePath, Icon: "cabinet", Hidden: !a.SystemAdmin},
			{Label: v.t("Archive places"), Help: v.t("Where archive jobs may write"), URL: archivePlacesPath, Icon: "download", Hidden: !a.SystemAdmin},
			{Label: v.t("Folder roots"), Help: v.t("Where folders may be watched"), URL: intakeRootsPath, Icon: "upload", Hidden: !a.SystemAdmin},
			{Label: v.t("Organizations"), Help: v.t("Several offices on one server"), URL: organizationsPath, Icon: "cards", Hidden: !a.SystemAdmin},
			{Label: v.t("Administrators"), Help: v.t("Who runs the server"), URL: systemAdminsPath, Icon: "user", Hidden: !a.SystemAdmin},
			{Label: v.t("Directories"), Help: v.t("Users from Active Directory or LDAP"), URL: directoriesPath, Icon: "users", Hidden: !a.SystemAdmin},
			{Label: v.t("Identity providers"), Help: v.t("Single sign-on by OpenID Connect"), URL: providersPath, Icon: "key", Hidden: !a.SystemAdmin},
			{Label: v.t("High security"), Help: v.t("Cabinets that no administrator can get into"), URL: highSecurityPath, Icon: "lock", Hidden: !a.SystemAdmin},
			{Label: v.t("Outgoing mail"), Help: v.t("The SMTP server that mail is sent through"), URL: mailPath, Icon: "mail", Hidden: !a.SystemAdmin},
			{Label: v.t("Webhook targets"), Help: v.t("The addresses that notifications can call"), URL: webhookTargetsPath, Icon: "redo", Hidden: !a.SystemAdmin},
			{Label: v.t("Public address"), Help: v.t("Where links in mails lead"), URL: addressPath, Icon: "home", Hidden: !a.SystemAdmin},
			{Label: v.t("Text recognition"), Help: v.t("The languages that scans are read in"), URL: recognitionPath, Icon: "text", Hidden: !a.SystemAdmin},
			{Label: v.t("Checkpoints"), Help: v.t("Proof of the audit trail, kept away from the server"), URL: checkpointsPath, Icon: "shield", Hidden: !a.SystemAdmin},
			{Label: v.t("Timestamps"), Help: v.t("The authority that confirms when something was signed"), URL: timestampPath, Icon: "clock", Hidden: !a.SystemAdmin},
		}},
	} {
		if m.Entries = navigation(m.Entries, v.path()); len(m.Entries) > 0 {
			shown = append(shown, m)
		}
	}
	return shown
}

func (v *visit) settings() error {
	return v.show(screen{Title: v.t("Settings")}, part("settings.html", v.settingsMenus()))
}
