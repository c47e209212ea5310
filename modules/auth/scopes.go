package auth

import (
	"slices"

	"strongroom/modules/audit"
	"strongroom/modules/fault"
	"strongroom/modules/rights"
)

// Scope is a part of a user's rights that an API token carries.
type Scope string

// The scopes. Together they are all of a user's rights.
const (
	ScopeRead  Scope = "read"
	ScopeStore Scope = "store"
	ScopeEdit  Scope = "edit"
	ScopeAdmin Scope = "admin"
	// ScopeReplicate is what another system's job needs: every right on documents, with Migrate and Hold, but no administration.
	ScopeReplicate Scope = "replicate"
)

// Scopes lists every Scope.
func Scopes() []Scope { return []Scope{ScopeRead, ScopeStore, ScopeEdit, ScopeAdmin, ScopeReplicate} }

func parseScopes(names []Scope) ([]Scope, error) {
	chosen := slices.DeleteFunc(Scopes(), func(s Scope) bool { return !slices.Contains(names, s) })
	if len(chosen) == 0 || slices.ContainsFunc(names, func(s Scope) bool { return !slices.Contains(chosen, s) }) {
		return nil, fault.Invalid("choose at least one of %s", audit.List(Scopes()))
	}
	return chosen, nil
}

func readOnly(scopes []Scope) bool { return slices.Equal(scopes, []Scope{ScopeRead}) }

func scopeOfRight(right rights.Right) Scope {
	switch {
	case slices.Contains([]rights.Right{rights.Search, rights.Display, rights.Export, rights.History}, right):
		return ScopeRead
	case right == rights.Store:
		return ScopeStore
	case slices.Contains(rights.AdministrativeRights(), right):
		return ScopeAdmin
	}
	return ScopeEdit
}

func scopeOfFunction(function rights.Function) Scope {
	switch function {
	case rights.UseSearch:
		return ScopeRead
	case rights.UseStore:
		return ScopeStore
	default:
		return ScopeAdmin
	}
}

func keep[T any](all []T, wanted func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(one T) bool { return !wanted(one) })
}

// narrow takes from an actor the rights outside the scopes, so that every module's own checks enforce them.
func narrow(a rights.Actor, scopes []Scope) rights.Actor {
	admin, replicates := slices.Contains(scopes, ScopeAdmin), slices.Contains(scopes, ScopeReplicate)
	if replicates {
		scopes = append(slices.Clone(scopes), ScopeRead, ScopeStore, ScopeEdit)
	}
	a.OrganizationAdmin, a.SystemAdmin = a.OrganizationAdmin && admin, a.SystemAdmin && admin
	a.Functions = keep(a.Functions, func(f rights.Function) bool { return slices.Contains(scopes, scopeOfFunction(f)) })
	cabinets, objects := map[rights.CabinetID]rights.Access{}, map[rights.ObjectID][]rights.ObjectRight{}
	for id, access := range a.Cabinets {
		for _, grant := range access {
			grant.Rights = keep(grant.Rights, func(r rights.Right) bool {
				return slices.Contains(scopes, scopeOfRight(r)) || replicates && (r == rights.Migrate || r == rights.Hold)
			})
			if len(grant.Rights) > 0 {
				cabinets[id] = append(cabinets[id], grant)
			}
		}
	}
	for id, held := range a.Objects {
		objects[id] = keep(held, func(r rights.ObjectRight) bool { return admin || r == rights.Use && len(scopes) > 0 })
	}
	a.Cabinets, a.Objects = cabinets, objects
	return a
}
