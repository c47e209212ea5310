package signing

import (
	"cmp"
	"context"

	"strongroom/modules/fault"
	"strongroom/modules/fields"
	"strongroom/modules/rights"
	"strongroom/modules/timestamp"
)

// Pen is a user's key, unlocked for the length of one request.
type Pen struct {
	service  *Service
	actor    rights.Actor
	identity identity
	order    Order
}

// Unlock checks an order, so that documents that are to be signed as they are stored can be refused before that.
func (s *Service) Unlock(ctx context.Context, actor rights.Actor, order Order) (_ *Pen, err error) {
	if order.Reason, err = fields.ParseLine(order.Reason, ReasonLimit); err != nil {
		return nil, fault.At("reason", err)
	}
	if order.Timestamp {
		if ready, err := s.deps.Timestamps.Ready(ctx); err != nil || !ready {
			return nil, cmp.Or(err, timestamp.ErrNoAuthority())
		}
	}
	id, err := s.unlock(ctx, actor, order.Password)
	if err != nil {
		return nil, err
	}
	return &Pen{service: s, actor: actor, identity: id, order: order}, nil
}

// Certificate describes the certificate that the pen signs with.
func (p *Pen) Certificate() Certificate { return describe(p.identity.chain[0]) }
