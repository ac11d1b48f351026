package sqlstore

import (
	"context"
	"time"

	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/timeline"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
)

type plansStore struct{ workflow[plans.Store] }

// assignmentRow is also how tariffa_payers writes one in JSON.
type assignmentRow struct {
	account    string
	FromMicros int64
	Plan       quota.Plan
}

var assignmentTable = newTable("tariffa_plan_assignments", "account, from_micros", func(r *assignmentRow) []column {
	return []column{{"account", &r.account}, {"from_micros", &r.FromMicros}, {"plan", documentAt(&r.Plan)}}
})

func (r assignmentRow) assignment() quota.Assignment {
	return quota.Assignment{From: time.UnixMicro(r.FromMicros).UTC(), Plan: r.Plan}
}

// Plans returns the storage of package plans.
func (s *Store) Plans() plans.Store { return plansStore{workflowOn(s, (*Store).Plans)} }

func (s plansStore) Assign(ctx context.Context, account string, a quota.Assignment) error {
	changed, err := assignmentTable.insert(ctx, s.Store,
		`ON CONFLICT (account, from_micros) DO UPDATE SET plan = excluded.plan WHERE tariffa_plan_assignments.plan <> excluded.plan`,
		assignmentRow{account, a.From.UnixMicro(), a.Plan})
	if err != nil || changed == 0 {
		return err
	}
	return s.revise(ctx, account)
}

func (s plansStore) Unassign(ctx context.Context, account string, after time.Time) error {
	return s.do(ctx, `DELETE FROM tariffa_plan_assignments WHERE account = ? AND from_micros > ?`, account, after.UnixMicro())
}

func (s plansStore) Histories(ctx context.Context, account string) (map[string]quota.History, error) {
	var f filter
	f.addEqual("account", account)
	rows, err := assignmentTable.all(ctx, s.Store, f.where()+` ORDER BY account, from_micros`, f.args...)
	if err != nil {
		return nil, err
	}
	histories := map[string]quota.History{}
	for _, row := range rows {
		histories[row.account] = append(histories[row.account], row.assignment())
	}
	return histories, nil
}

func (s plansStore) BilledAtDesk(ctx context.Context, account string) ([]quota.Allowance, error) {
	return selectDocuments[quota.Allowance](ctx, s.Store, `SELECT statement FROM tariffa_overages WHERE account = ? AND status <> 'voided'`, account)
}

var subscriberTable = newTable("tariffa_subscriptions", "account", func(account *string) []column { return []column{{"account", account}} })

func (s plansStore) Subscribers(ctx context.Context, accounts []string) ([]string, error) {
	return subscriberTable.each(ctx, s.Store, convert(accounts, func(account string) key { return key{account} }), "")
}

func (s plansStore) Subscription(ctx context.Context, account string) (timeline.Schedule, rating.Currency, error) {
	schedule, err := s.Subscriptions().Schedule(ctx, account)
	if err != nil || len(schedule.Phases) == 0 {
		return schedule, "", err
	}
	holder, _, err := s.Accounts().Account(ctx, account)
	return schedule, holder.Currency, err
}

func (s plansStore) SaveSchedule(ctx context.Context, schedule timeline.Schedule) error {
	return s.Subscriptions().SaveSchedule(ctx, schedule)
}

func (s plansStore) AddVersion(ctx context.Context, plan quota.Plan) (bool, error) {
	added, err := s.exec(ctx, `INSERT INTO tariffa_plans (name, version, plan) VALUES (?, ?, ?) ON CONFLICT DO NOTHING`, plan.Name, plan.Version, asDocument(plan))
	return added > 0, err
}

func (s plansStore) Version(ctx context.Context, name string, version int) (quota.Plan, bool, error) {
	var f filter
	f.add("name = ?", name)
	f.addIf(version != plans.Latest, "version = ?", version)
	return selectDocument[quota.Plan](ctx, s.Store, `SELECT plan FROM tariffa_plans`+f.where()+` ORDER BY version DESC LIMIT 1`, f.args...)
}

func (s plansStore) LatestVersions(ctx context.Context, after string, limit int) ([]quota.Plan, error) {
	return selectDocuments[quota.Plan](ctx, s.Store, `
		SELECT plan FROM tariffa_plans p
		WHERE name > ? AND version = (SELECT max(version) FROM tariffa_plans WHERE name = p.name)
		ORDER BY name LIMIT ?`, after, limit)
}
