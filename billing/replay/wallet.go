package replay

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/billing/metering"
	"github.com/tariffa-go/tariffa/billing/wallets"
	"github.com/tariffa-go/tariffa/internal/seal"
	"github.com/tariffa-go/tariffa/quota"
)

// addMeters adds what a wallet pays in the months of its own calendar, and notes
// the meters in use that the candidate would leave unbilled.
func (a *account) addMeters(ctx context.Context, held []quota.Plan) error {
	report, err := a.Usage.Report(ctx, metering.ReportQuery{Account: a.details.ID, By: metering.ByMeter, Window: a.months(a.details.Location())})
	for _, row := range report.Rows {
		billed, prepaid := false, !row.Charged.IsZero()
		for _, plan := range held {
			feature := featureOf(plan, row.Key)
			billed = billed || a.replaces(plan) && (feature.Price != nil || feature.WalletPrice != nil || atDesk(feature))
			prepaid = prepaid || feature.WalletPrice != nil
		}
		offered := featureOf(a.Plan, row.Key)
		if billed && offered.Name == "" {
			a.row.Missing = append(a.row.Missing, row.Key)
		}
		if err == nil && (prepaid || offered.WalletPrice != nil) {
			err = a.addWallet(ctx, row.Key)
		}
	}
	return err
}

func (a *account) addWallet(ctx context.Context, meter string) error {
	chargeThen, chargeNow := wallets.Rehearse(seal.Own{}, a.details), wallets.Rehearse(seal.Own{}, a.details)
	for event, err := range a.Usage.WithCharged(seal.Own{}, meter).Events(ctx, a.details.ID, meter, a.months(a.details.Location())) {
		if err != nil {
			return err
		}
		was, is := featureOf(a.history.At(event.At), meter), featureOf(a.tried.At(event.At), meter)
		then, thenErr := chargeThen(event, was.WalletPrice)
		now, nowErr := chargeNow(event, is.WalletPrice)
		if err := cmp.Or(thenErr, nowErr); err != nil {
			a.skip("its wallet cannot be charged for %s: %v", meter, err)
			return nil
		}
		switch {
		case !event.Charged.Valid || is.WalletPrice != nil:
		case atDesk(is) && !atDesk(was):
			a.skip("its wallet paid for %s, which the overage desk cannot replay", meter)
		case is.Price != nil && was.Price == nil:
			if now = decimal.Zero; !slices.Contains(a.leavesWallet, meter) {
				a.leavesWallet = append(a.leavesWallet, meter)
			}
		case was.WalletPrice != nil:
			now = decimal.Zero
		}
		amounts := Amounts{Then: then, Now: now}
		// The desk adds up the costs of the other events.
		if event.Charged.Valid && !event.Units().IsZero() {
			if amounts.Cost = event.Cost; event.Cost.IsZero() {
				amounts.Uncosted = 1
			}
		}
		a.add(amounts)
	}
	return nil
}

func featureOf(plan quota.Plan, meter string) quota.Feature {
	feature, _ := plan.Feature(meter)
	return feature
}

func atDesk(feature quota.Feature) bool {
	return feature.Kind == quota.SoftLimit && feature.Price == nil && feature.Limit.Valid
}
