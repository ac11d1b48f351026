package plans

import (
	"context"
	"fmt"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/internal/paging"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/quota"
)

// Latest stands for the newest version of a plan.
const Latest = 0

// ErrNotFound reports a plan or version that is not in the catalogue.
var ErrNotFound = fault.New(fault.NotFound, "plan_not_found", "there is no such plan")

// Define adds plan to the catalogue as the next version of its name, whatever
// its Version says, and returns it. If the latest version has the same terms it
// returns that one, so a host can define its plans at every start. A version
// never changes, and accounts stay on the one that they were given.
func (s *Service) Define(ctx context.Context, plan quota.Plan) (quota.Plan, error) {
	if err := plan.Validate(); err != nil {
		return quota.Plan{}, err
	}
	if !plan.Agreed.IsZero() {
		return quota.Plan{}, fault.Invalid("Agreed", "is for one account, and not for the catalogue")
	}
	return seal.Transact(ctx, s.store, "", func(tx Store) (quota.Plan, error) {
		// Each round that adds nothing has lost its version to another caller.
		for {
			latest, _, err := tx.Version(ctx, plan.Name, Latest)
			if plan.Version = latest.Version; err != nil || timeline.SamePlan(plan, latest) {
				return plan, err
			}
			plan.Version++
			if added, err := tx.AddVersion(ctx, plan); added || err != nil {
				return plan, err
			}
		}
	})
}

// Get returns a version of a plan, counted from 1, or the Latest.
func (s *Service) Get(ctx context.Context, name string, version int) (quota.Plan, error) {
	if err := check.ID("Name", name); err != nil {
		return quota.Plan{}, err
	}
	plan, found, err := s.store.Version(ctx, name, version)
	switch {
	case err != nil || found:
		return plan, err
	case version == Latest:
		return quota.Plan{}, fmt.Errorf("%w: %q", ErrNotFound, name)
	}
	return quota.Plan{}, fmt.Errorf("%w: version %d of %q", ErrNotFound, version, name)
}

// List returns the latest version of each plan, by name.
func (s *Service) List(ctx context.Context, request page.Request) (page.Of[quota.Plan], error) {
	return paging.Read(request, byName, func(after quota.Plan, limit int) ([]quota.Plan, error) {
		return s.store.LatestVersions(ctx, after.Name, limit)
	})
}

func byName(p *quota.Plan) paging.Key { return paging.Key{paging.Text(&p.Name)} }

// GetOffered is Get for a customer, to whom an unlisted or retired plan does not exist.
func (s *Service) GetOffered(ctx context.Context, name string, version int) (quota.Plan, error) {
	latest, err := s.Get(ctx, name, Latest)
	if err == nil && latest.Visibility == "" {
		latest, err = s.Get(ctx, name, version)
	}
	if latest.Visibility != "" {
		return quota.Plan{}, fmt.Errorf("%w: %q", ErrNotFound, name)
	}
	return latest, err
}

// ListOffered is List without the unlisted and retired plans.
func (s *Service) ListOffered(ctx context.Context, request page.Request) (page.Of[quota.Plan], error) {
	return paging.Read(request, byName, func(after quota.Plan, limit int) (offered []quota.Plan, _ error) {
		for {
			all, err := s.store.LatestVersions(ctx, after.Name, limit)
			for _, after = range all {
				if after.Visibility == "" {
					offered = append(offered, after)
				}
			}
			if len(all) < limit || len(offered) >= limit {
				return offered, err
			}
		}
	})
}
