// Package workflow takes documents through steps: tasks for people, and what the server does between them.
//
// A run is a row with the definition that it started with. Each move from one step to the next is one
// transaction with all that it causes, so a kill loses no task and repeats no step. The server's
// steps act as the workflow's owner. What a person enters in a task is written with their own rights.
package workflow
