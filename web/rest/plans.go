package rest

import (
	"errors"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/billing/plans"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

func (s *server) planRoutes() []route {
	const assignments = "/accounts/{account}/plan-assignments"
	return []route{
		api.List("GET /plans", anyone, "listPlans", "List the plans on offer", s.listPlans),
		api.Op("POST /plans", staff, "definePlan", "Add a plan, or its next version", onBody(s.Plans.Define)),
		api.Op("GET /plans/{plan}", anyone, "getPlan", "Get a plan", s.getPlan),
		api.List("GET "+assignments, staff, "listPlanAssignments", "List the plans that an account has been on", shown(onePage, byAccountID(s.Plans.History))),
		api.Op("POST "+assignments, staff, "assignPlan", "Put an account on a plan without a subscription", s.assignPlan),
	}
}

func (s *server) listPlans(c call, q api.Paging) (page.Of[quota.Plan], error) {
	if c.Actor.Staff {
		return s.Plans.List(c, q.Page())
	}
	return s.Plans.ListOffered(c, q.Page())
}

type planQuery struct {
	Version int `query:"version" minimum:"1" doc:"The latest by default."`
}

func (s *server) getPlan(c call, q planQuery) (quota.Plan, error) {
	if c.Actor.Staff {
		return s.Plans.Get(c, c.Param("plan"), q.Version)
	}
	return s.Plans.GetOffered(c, c.Param("plan"), q.Version)
}

type newAssignment struct {
	Plan    *string      `json:"plan" doc:"A plan of the catalogue. Null takes the account off its plan."`
	Version int          `json:"version,omitempty" minimum:"1"`
	From    time.Time    `json:"from,omitzero" doc:"With neither from nor month, the plan has always applied."`
	Month   period.Month `json:"month,omitzero"`
	Terms   quota.Terms  `json:"terms,omitzero" doc:"The account's own prices and limits, in place of the plan's."`
}

func (s *server) assignPlan(c call, in newAssignment) (_ none, err error) {
	assignment := plans.Assignment{Account: c.Account, From: in.From, Month: in.Month}
	if in.Plan != nil {
		if assignment.Plan, err = s.Plans.Get(c, *in.Plan, in.Version); err == nil {
			assignment.Plan, err = assignment.Plan.WithTerms(in.Terms)
		}
	} else if !in.Terms.IsZero() {
		err = fault.Invalid("terms", "need a plan")
	}
	if err == nil {
		err = s.Plans.Assign(c, assignment)
	}
	if field, ok := errors.AsType[*fault.FieldError](err); ok {
		field.Field = strings.TrimPrefix(field.Field, "Assignments[0].") // The request has no list.
	}
	return none{}, err
}
