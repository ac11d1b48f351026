package infile

import (
	"cmp"
	"io"
	"reflect"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/table"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
)

var (
	planName    = table.Column{Name: "plan", Aliases: []string{"plan_name"}}
	planEnabled = table.Column{Name: "sms_enabled"}
	planQuota   = table.Column{Name: "sms_quota"}
	planStart   = table.Column{Name: "start_month", Optional: true}

	plansLayout = table.Layout{
		Name:      "a list of plans",
		Columns:   []table.Column{accountID, planName, planEnabled, planQuota, planStart},
		MaxBytes:  maxListBytes,
		ShortRows: true,
	}
)

// ReadPlans reads a whole list of plans. An account has one row for each month
// in which its plan changed; repeats of a row count once.
func ReadPlans(name string, source io.Reader) (rows []plans.Assignment, warnings []string, err error) {
	reader, err := table.Open(name, source, plansLayout)
	if err != nil {
		return nil, nil, err
	}
	type change struct {
		account string
		start   period.Month
	}
	type seen struct {
		plan quota.Plan
		line int
	}
	changes := map[change]seen{}
	err = reader.Each(func(row table.Row) error {
		account, accountErr := identifier(row, accountID)
		plan, planErr := readPlan(row)
		start, startErr := row.Month(planStart)
		if err := cmp.Or(accountErr, planErr, startErr); err != nil {
			return err
		}
		switch first, repeated := changes[change{account, start}]; {
		case !repeated:
			changes[change{account, start}] = seen{plan, row.Line()}
			if plan.Name == "" {
				plan = quota.Plan{}
			}
			rows = append(rows, plans.Assignment{Account: account, Month: start, Plan: plan})
		case !reflect.DeepEqual(first.plan, plan):
			return row.Errorf(planStart, "line %d gives account %q another plan from the same month", first.line, account)
		}
		return nil
	})
	warnings = reader.Warnings()
	if !reader.Has(planStart) {
		warnings = append(warnings, name+": there is no column start_month, so each plan applies to all months")
	}
	return rows, warnings, err
}

func readPlan(row table.Row) (quota.Plan, error) {
	var name string
	var enabled bool
	var nameErr, enabledErr error
	// A capital letter must not turn the free plan into a billable one.
	if row.Keyword(planName) == quota.DefaultFreePlan {
		name = quota.DefaultFreePlan
	} else if row.Text(planName) != "" {
		name, nameErr = identifier(row, planName)
	}
	if billable := name != "" && name != quota.DefaultFreePlan; billable || row.Text(planEnabled) != "" {
		enabled, enabledErr = row.Bool(planEnabled)
	}
	limit, limitErr := readQuota(row)
	sms := quota.Feature{Name: Meter, Kind: quota.SoftLimit, Off: !enabled, Limit: limit}
	return quota.Plan{Name: name, Features: []quota.Feature{sms}}, cmp.Or(nameErr, enabledErr, limitErr)
}

func readQuota(row table.Row) (decimal.NullDecimal, error) {
	if row.Text(planQuota) == "" {
		return decimal.NullDecimal{}, nil
	}
	limit, err := row.Int(planQuota)
	if err == nil && limit < 0 {
		err = row.Invalid(planQuota, "must not be negative")
	}
	return decimal.NewNullDecimal(decimal.NewFromInt(limit)), err
}
