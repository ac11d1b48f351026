package rest

import (
	"context"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/page"
	"github.com/tariffa-go/tariffa/web/rest/internal/api"
)

// handler serves a route whose input is an I.
type handler[I, O any] = func(call, I) (O, error)

// onAccount makes a handler of a workflow's method that takes only the account.
func onAccount[O any](method func(context.Context, accounts.Actor, string) (O, error)) handler[none, O] {
	return func(c call, _ none) (O, error) { return method(c, c.Actor, c.Account) }
}

// onItem is onAccount for a method that also takes the named part of the path.
func onItem[O any](param string, method func(context.Context, accounts.Actor, string, string) (O, error)) handler[none, O] {
	return func(c call, _ none) (O, error) { return method(c, c.Actor, c.Account, c.Param(param)) }
}

// doOnAccount is onAccount for a method without a result.
func doOnAccount(method func(context.Context, accounts.Actor, string) error) handler[none, none] {
	return func(c call, _ none) (none, error) { return none{}, method(c, c.Actor, c.Account) }
}

// doOnItem is onItem for a method without a result.
func doOnItem(param string, method func(context.Context, accounts.Actor, string, string) error) handler[none, none] {
	return func(c call, _ none) (none, error) { return none{}, method(c, c.Actor, c.Account, c.Param(param)) }
}

// byAccountID is onAccount for a method that takes no actor, and so leaves access to the route.
func byAccountID[O any](method func(context.Context, string) (O, error)) handler[none, O] {
	return func(c call, _ none) (O, error) { return method(c, c.Account) }
}

// onBody makes a handler of a method that takes the body as it is, and no actor.
func onBody[I, O any](method func(context.Context, I) (O, error)) handler[I, O] {
	return func(c call, in I) (O, error) { return method(c, in) }
}

// paged makes a handler of a list that has no filter.
func paged[O any](method func(context.Context, accounts.Actor, page.Request) (O, error)) handler[api.Paging, O] {
	return func(c call, q api.Paging) (O, error) { return method(c, c.Actor, q.Page()) }
}

// pagedInAccount is paged for a list of the account in the path.
func pagedInAccount[O any](method func(context.Context, accounts.Actor, string, page.Request) (O, error)) handler[api.Paging, O] {
	return func(c call, q api.Paging) (O, error) { return method(c, c.Actor, c.Account, q.Page()) }
}

// acting is for a method that takes a request, which api.Into makes of an I.
func acting[I, R, O any](method func(context.Context, accounts.Actor, R) (O, error)) handler[I, O] {
	request := api.Into[R, I]()
	return func(c call, in I) (O, error) { return method(c, c.Actor, request(c, in)) }
}

// trusted is acting for a method that takes no actor, and so leaves access to the route.
func trusted[I, R, O any](method func(context.Context, R) (O, error)) handler[I, O] {
	request := api.Into[R, I]()
	return func(c call, in I) (O, error) { return method(c, request(c, in)) }
}

// filtered is acting for a list, whose request is its filter.
func filtered[I interface{ Page() page.Request }, F, O any](method func(context.Context, accounts.Actor, F, page.Request) (O, error)) handler[I, O] {
	filter := api.Into[F, I]()
	return func(c call, q I) (O, error) { return method(c, c.Actor, filter(c, q), q.Page()) }
}

// setOnAccount is onAccount for a method that also takes the one field of an I.
func setOnAccount[I, V, O any](method func(context.Context, accounts.Actor, string, V) (O, error)) handler[I, O] {
	value := api.Only[V, I]()
	return func(c call, in I) (O, error) { return method(c, c.Actor, c.Account, value(in)) }
}

// setOnItem is the same of onItem.
func setOnItem[I, V, O any](param string, method func(context.Context, accounts.Actor, string, string, V) (O, error)) handler[I, O] {
	value := api.Only[V, I]()
	return func(c call, in I) (O, error) { return method(c, c.Actor, c.Account, c.Param(param), value(in)) }
}
