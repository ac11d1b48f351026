package api

import (
	"fmt"
	"reflect"
	"strings"
	"time"
)

// Into returns the function that makes a workflow's request R of a call and its input I:
//
//   - Each field of the input goes to the field of the same name and type, a Between goes
//     to Window, and Seconds to For. Paging, and a field with the tag bind:"-", are the handler's to use.
//   - Then Key, Actor and each part of the path go to the fields of their names, if there
//     are such. So whatever was admitted is never overruled by the input.
//
// An input that does not fit is a fault of the table of routes, and panics when that is built.
func Into[R, I any]() func(Call, I) R {
	bind := func(c Call, in I) (request R) {
		to := reflect.ValueOf(&request).Elem()
		for field, value := range reflect.ValueOf(in).Fields() {
			switch {
			case field.Type == reflect.TypeFor[Paging](), field.Tag.Get("bind") == "-":
			case field.Type == reflect.TypeFor[Between]():
				set(to, "Window", reflect.ValueOf(value.Interface().(Between).Window()))
			case field.Name == "Seconds":
				set(to, "For", reflect.ValueOf(time.Duration(value.Int())*time.Second))
			default:
				set(to, field.Name, value)
			}
		}
		c.fill(to)
		return request
	}
	bind(Call{}, *new(I))
	return bind
}

func set(to reflect.Value, name string, value reflect.Value) {
	field := to.FieldByName(name)
	if !field.IsValid() || field.Type() != value.Type() {
		panic(fmt.Sprintf("api: %s has no field %s of type %s", to.Type(), name, value.Type()))
	}
	field.Set(value)
}

func (c Call) fill(request reflect.Value) {
	admitted := map[string]string{"key": c.Key, "actor": c.Actor.ID}
	for name, part := range c.path {
		admitted[strings.ReplaceAll(name, "_", "")] = part
	}
	for field, value := range request.Fields() {
		switch text, found := admitted[strings.ToLower(field.Name)]; {
		case !found:
		case field.Name == "Month":
			value.Set(reflect.ValueOf(c.Month))
		default:
			value.SetString(text)
		}
	}
}

// Only returns the function that takes the one field out of an input. Like Into, it
// panics at once if that is no V.
func Only[V, I any]() func(I) V {
	if input := reflect.TypeFor[I](); input.NumField() != 1 || input.Field(0).Type != reflect.TypeFor[V]() {
		panic(fmt.Sprintf("api: %s is not one field of type %s", input, reflect.TypeFor[V]()))
	}
	return func(in I) V { return reflect.ValueOf(in).Field(0).Interface().(V) }
}
