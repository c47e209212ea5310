// Package witness sends the audit trail's checkpoints away from the server on a schedule: by mail,
// or to a timestamp authority. Even the holder of the server's key cannot take those back.
package witness
