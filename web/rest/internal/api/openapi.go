package api

import (
	"encoding/json"
	"net/http"
	"path"
	"reflect"
	"strings"
	"sync"

	"github.com/danielgtaylor/huma/v2"
	"github.com/shopspring/decimal"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/invoice"
	"github.com/tariffa-go/tariffa/period"
	"github.com/tariffa-go/tariffa/quota"
	"github.com/tariffa-go/tariffa/rating"
	"github.com/tariffa-go/tariffa/rating/deck"
)

// Document serves the OpenAPI document of the routes. server is the address, which may
// be relative, to which their paths are appended.
func (r *Router) Document(info huma.Info, server string) http.HandlerFunc {
	described := r.api.OpenAPI()
	described.Info, described.Servers = &info, []*huma.Server{{URL: server}}
	// It is written on first use, which takes longer than adding all the routes.
	write := sync.OnceValues(func() ([]byte, error) { return json.Marshal(described) })
	return func(w http.ResponseWriter, request *http.Request) {
		document, err := write()
		if err != nil {
			r.Refuse(w, request, "describe", err)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(document) // It fails only if the client has gone.
	}
}

// describe covers what the router reads itself, and huma therefore cannot see.
func (r *Router) describe(route Route) huma.Operation {
	op := huma.Operation{
		Method: route.method, Path: Root + route.path,
		OperationID: route.id, Summary: route.summary, Description: "Access: " + route.access.Who + ".",
		Responses: map[string]*huma.Response{"default": {
			Description: "A refusal or a fault",
			Content:     map[string]*huma.MediaType{problemType: {Schema: r.schemas.Schema(reflect.TypeFor[problem](), true, "")}},
		}},
	}
	id := &huma.Schema{Type: huma.TypeString, MinLength: new(1), MaxLength: new(check.MaxID)}
	for _, name := range pathParams(route.path) {
		param := &huma.Param{Name: name, In: "path", Required: true, Schema: id}
		if name == "month" {
			param.Schema = monthText{}.Schema(nil)
		}
		op.Parameters = append(op.Parameters, param)
	}
	if route.method != http.MethodGet {
		op.Parameters = append(op.Parameters, &huma.Param{
			Name: keyHeader, In: "header", Required: route.keyed, Schema: id, Description: "Names this request, so that it is safe to repeat.",
		})
	}
	return op
}

// newRegistry corrects the types whose JSON is not what their Go fields suggest.
// The schemas also validate requests, which is how a JSON number is refused.
func newRegistry() huma.Registry {
	registry := huma.NewMapRegistry("#/components/schemas/", schemaName)
	for from, to := range map[reflect.Type]reflect.Type{
		reflect.TypeFor[decimal.Decimal]():     reflect.TypeFor[decimalText](),
		reflect.TypeFor[decimal.NullDecimal](): reflect.TypeFor[nullDecimalText](),
		reflect.TypeFor[period.Month]():        reflect.TypeFor[monthText](),
		reflect.TypeFor[period.Day]():          reflect.TypeFor[dayText](),
		reflect.TypeFor[rating.Properties]():   reflect.TypeFor[map[string]string](),
		reflect.TypeFor[huma.ErrorModel]():     reflect.TypeFor[problem](),
	} {
		registry.RegisterTypeAlias(from, to)
	}
	// Requests hold these too, and may leave out what has a default.
	for t, required := range map[reflect.Type][]string{
		reflect.TypeFor[quota.Plan]():         {"name"},
		reflect.TypeFor[rating.Price]():       {"model"},
		reflect.TypeFor[rating.Tier]():        nil,
		reflect.TypeFor[invoice.LineCredit](): {"index"},
	} {
		schema := registry.Schema(t, false, "")
		schema.Required = required
		schema.PrecomputeMessages()
	}
	// A price that is new has no old value, and one that is gone no new one.
	change := registry.Schema(reflect.TypeFor[deck.Change](), false, "").Properties
	for _, side := range []string{"old", "new"} {
		change[side] = &huma.Schema{OneOf: []*huma.Schema{change[side], {Type: "null"}}}
	}
	return registry
}

// schemaName puts a type's package before its name, since several have a Refund
// or a Line, unless the name says it already.
func schemaName(t reflect.Type, hint string) string {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	name, pkg := huma.DefaultSchemaNamer(t, hint), path.Base(t.PkgPath())
	switch {
	case pkg == "page" && t.Kind() == reflect.Struct:
		return schemaName(t.Field(0).Type.Elem(), hint) + "Page"
	case pkg == "rest", pkg == "api", strings.HasPrefix(strings.ToLower(name), strings.TrimSuffix(pkg, "s")):
		return name
	}
	return strings.ToUpper(pkg[:1]) + pkg[1:] + name
}

type (
	decimalText     struct{}
	nullDecimalText struct{}
	monthText       struct{}
	dayText         struct{}
)

func (decimalText) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeString, Format: "decimal", Pattern: `^-?[0-9]+(\.[0-9]+)?$`, PatternDescription: `a decimal such as "12.50"`}
}

func (nullDecimalText) Schema(huma.Registry) *huma.Schema {
	schema := decimalText{}.Schema(nil)
	schema.Nullable = true
	return schema
}

func (monthText) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeString, Pattern: `^[0-9]{4}-(0[1-9]|1[0-2])$`, PatternDescription: `a month such as "2026-07"`}
}

func (dayText) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeString, Format: "date"}
}
