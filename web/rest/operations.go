package rest

import (
	"bytes"
	"context"
	"time"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/jobs"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/pricelists"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

func (s *server) operationRoutes() []route {
	const list = "/price-lists/{kind}"
	return []route{
		api.List("GET /risks", staff, "listRisks", "List the wallets that are below zero", paged(s.SMS.Risks)),
		api.Op("POST /accounts/{account}/wallet/reminders", staff, "remindTopUp", "Remind an overdrawn account", doOnAccount(s.SMS.RemindTopUp)),

		api.List("GET "+list+"/versions", staff, "listPriceListVersions", "List a price list's versions, newest first", s.listPriceListVersions),
		api.Op("POST "+list+"/versions", staff, "importPriceList", "Store a CSV file as the next version", onPriceList(s.PriceLists.Import)),
		api.Op("POST "+list+"/preview", staff, "previewPriceList", "Show what a CSV file would change", onPriceList(s.PriceLists.Preview)),
		api.List("POST /price-lists/refresh", staff, "refreshPriceLists", "Fetch the lists from the carrier", s.refreshPriceLists),

		api.Op("POST /simulations", staff, "simulatePlan", "Price past months under a candidate plan, storing nothing", onBody(s.Simulate)),

		api.List("GET /failed-jobs", staff, "listFailedJobs", "List the jobs that gave up, latest first", s.listFailedJobs),
		api.Op("POST /failed-jobs/{job}/retry", staff, "retryJob", "Queue a failed job again", s.retryJob),
	}
}

func (s *server) listPriceListVersions(c call, q api.Paging) (page.Of[pricelists.Version], error) {
	return s.PriceLists.Versions(c, c.Actor, pricelists.Kind(c.Param("kind")), q.Page())
}

type priceListUpload struct {
	Name      string          `query:"name"`
	Effective time.Time       `query:"effective" doc:"When the list comes into force."`
	Currency  rating.Currency `query:"currency" default:"USD"`
	RawBody   []byte          `contentType:"text/csv"`
}

func onPriceList(
	method func(context.Context, accounts.Actor, pricelists.File) (pricelists.Result, error),
) func(call, priceListUpload) (pricelists.Result, error) {
	return func(c call, in priceListUpload) (pricelists.Result, error) {
		return method(c, c.Actor, pricelists.File{
			Kind: pricelists.Kind(c.Param("kind")), Name: in.Name, Content: bytes.NewReader(in.RawBody), Effective: in.Effective, Currency: in.Currency,
		})
	}
}

func (s *server) refreshPriceLists(c call, _ none) (page.Of[pricelists.Result], error) {
	results, err := s.PriceLists.Refresh(c, c.Actor)
	return page.Of[pricelists.Result]{Items: results}, err
}

func (s *server) listFailedJobs(c call, q api.Paging) (page.Of[jobs.Failure], error) {
	return s.Jobs.Failed(c, q.Page())
}

func (s *server) retryJob(c call, _ none) (none, error) {
	return none{}, s.Jobs.Retry(c, jobs.ID(c.Param("job")))
}
