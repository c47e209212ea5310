package ui

import "strongroom/modules/health"

// alerts warns a system administrator of what they have to act on.
func (v *visit) alerts() ([]block, error) {
	if !v.actor.SystemAdmin {
		return nil, nil
	}
	alerts, err := v.Health.Alerts(v, v.actor)
	return v.alertNotices(alerts), err
}

func (v *visit) alertNotices(alerts []health.Alert) (blocks []block) {
	places := map[health.Topic]entry{
		health.Backup:       {Label: v.t("Backups"), URL: backupsPath},
		health.Standby:      {Label: v.t("Standby servers"), URL: standbysPath},
		health.Storage:      {Label: v.t("Storage"), URL: storagePath},
		health.Verification: {Label: v.t("Verification"), URL: verificationPath},
		health.Checkpoints:  {Label: v.t("Checkpoints"), URL: checkpointsPath},
		health.Logs:         {Label: v.t("Logs"), URL: logsPath},
		health.Directories:  {Label: v.t("Directories"), URL: directoriesPath},
		health.Audit:        {Label: v.t("Verification"), URL: verificationPath},
	}
	for _, alert := range alerts {
		blocks = append(blocks, notice{Tone: caution, Text: v.locale.Sentence(alert.Text), Link: places[alert.Topic]})
	}
	return blocks
}
