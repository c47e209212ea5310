package standby

import (
	"time"

	"strongroom/modules/feed"
	"strongroom/storage/database"
	"strongroom/storage/datadir"
	"strongroom/storage/keyring"
	"strongroom/storage/replica"
)

// LinkPath stands before the Step in the address of a call. Its number is the protocol's version.
const LinkPath = "/api/standby/1/"

// Step is what one server asks of the other.
type Step string

// The steps. All but stepKeyring are sealed, and all but stepRole need a standby's token.
const (
	stepKeyring Step = "keyring"
	stepRound   Step = "round"
	stepFiles   Step = "files"
	stepReport  Step = "report"
	stepTexts   Step = "texts"
	stepNotice  Step = "notice"
	stepRole    Step = "role"
)

// Received says what a standby has on its disk.
type Received struct {
	// Until is by the primary's clock: all that it has acknowledged before is there. No clock is ever compared with it.
	Until time.Time     `json:"until"`
	Feed  feed.Position `json:"feed"`
}

type roundRequest struct {
	Cursor datadir.Cursor `json:"cursor"`
	// Feed is what the standby has. A primary that does not know it is the older of the two.
	Feed feed.Position `json:"feed"`
	// Sums asks for everything to be compared.
	Sums map[database.Name]replica.Sums `json:"sums,omitempty"`
}

type roundKind string

const (
	// roundIdle says that nothing has changed.
	roundIdle roundKind = "idle"
	// roundUnknown asks for sums.
	roundUnknown roundKind = "unknown"
	// roundBehind says that the primary lacks changes which the standby has.
	roundBehind  roundKind = "behind"
	roundChanges roundKind = "changes"
	roundWhole   roundKind = "whole"
)

// roundHead begins the answer to stepRound. Lists of folders and then pages follow it.
type roundHead struct {
	Kind     roundKind               `json:"kind"`
	ID       string                  `json:"id"`
	Cursor   datadir.Cursor          `json:"cursor"`
	Received Received                `json:"received"`
	Sizes    map[database.Name]int64 `json:"sizes"`
	Schemas  map[database.Name]int64 `json:"schemas"`
	Keyring  keyring.Keyring         `json:"keyring"`
	// Keep holds the folders of which the primary has lost files. The standby's may be the only ones left.
	Keep         []string `json:"keep,omitempty"`
	PauseSeconds int      `json:"pause_seconds"`
}

type folderList struct {
	Folder string   `json:"folder"`
	Names  []string `json:"names"`
	Exact  bool     `json:"exact,omitempty"`
}

// Progress counts the files of the round that is under way.
type Progress struct {
	Done  int64 `json:"done"`
	Total int64 `json:"total"`
}

type filesRequest struct {
	Round    string         `json:"round"`
	Wanted   []replica.Want `json:"wanted"`
	Progress Progress       `json:"progress"`
}

// report ends a round. Without a Failure, all of it is durable on the standby.
type report struct {
	Round   string `json:"round"`
	Failure string `json:"failure,omitempty"`
}

// role answers stepRole, and is the request of stepNotice.
type role struct {
	Promoted bool `json:"promoted"`
	// TokenHash tells which standby the server is, or was.
	TokenHash string   `json:"token_hash,omitempty"`
	Received  Received `json:"received"`
}

func databases() []database.Name { return []database.Name{database.Data, database.System} }
