package source

import (
	"slices"
	"strconv"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Datum is a value that a program names.
type Datum struct {
	Place fault.Place
	// Name is as formulas spell it: a_2_1 for the element a[2][1]. It is empty for what stands on its own,
	// which is an array, a title or a slip.
	Name string
	// Array and Index are a and 2, 1 for that element.
	Array string
	Index []int
	Value Value
	// IsUsed says that another value is computed from this one.
	IsUsed bool
}

// Data reads statements that give names their values, once each, in the order of the text. An object of JSON or a
// dict counts as its entries, and a function as its body. An array may be scaled later, as by b = b/2 or b /= 2.
func (ts Tokens) Data() []Datum {
	d := &data{arrays: arrays{}, places: map[string]int{}}
	functions, outside := ts.Functions()
	d.addAll(outside)
	for _, f := range functions {
		d.addAll(f.Body)
		for _, result := range f.Results {
			// A result that only hands the names on is no datum of its own.
			if result.Holds(func(t Token) bool { return t.IsOperator() || isDecimal(t) }) {
				d.addAll([]Statement{{Place: result.Place(), Value: result}})
			}
		}
	}
	d.markUses()
	return d.all
}

// Settings returns NAME=EXPR for each datum that is one formula and is used by another.
func Settings(data []Datum) (settings []string) {
	for _, d := range data {
		if d.IsUsed && !d.Value.IsArray() {
			settings = append(settings, d.Name+"="+d.Value.Formula.String())
		}
	}
	return settings
}

type data struct {
	arrays
	all    []Datum
	places map[string]int // in all, by name
}

func (d *data) addAll(statements []Statement) {
	for _, s := range statements {
		if entries := s.Value.record(); entries != nil {
			d.addAll(entries)
		} else {
			d.add(s)
		}
	}
}

// record returns the entries of {"a": …, "b": …} or dict(a=…, b=…), or nil.
func (ts Tokens) record() (entries []Statement) {
	isObject, isDict := len(ts) == 1 && ts[0].IsGroup("{"), len(ts) == 2 && ts[0].Is("dict") && ts[1].IsGroup("(")
	if !isObject && !isDict || ts.Last().Inside.Index(":", "=") < 0 {
		return nil
	}
	for _, item := range ts.Last().Inside.Items() {
		entry := newStatement(slices.DeleteFunc(slices.Clone(item), func(t Token) bool { return t.Kind == Break }))
		if entry.Targets == nil {
			item.Place().Raisef("expected a name and its value")
		}
		entries = append(entries, entry)
	}
	return entries
}

func (d *data) add(s Statement) {
	if s.Targets == nil {
		d.addAlone(s)
		return
	}
	formula := s.Value
	if s.Operator != "" {
		formula = slices.Concat(s.Targets[0], Tokens{s.Value.As(Symbol, s.Operator), s.Value.InBrackets()})
	}
	value := d.topValue(formula)
	for _, t := range formula {
		if _, isArray := d.arrays[t.Text]; isArray && t.Kind == Word {
			d.all[d.places[t.Text]].IsUsed = true
		}
	}
	for _, target := range s.Targets {
		names := target.Items()
		switch {
		case len(names) == 1:
			d.assign(s, names[0], value, formula)
		case len(names) == len(value.Items): // a, b = 1, 2
			for i, name := range names {
				d.assign(s, name, value.Items[i], nil)
			}
		default:
			target.Place().Raisef("expected one name before =, or as many as there are values")
		}
	}
}

// addAlone keeps what is no array as it stands, since it may be prose.
func (d *data) addAlone(s Statement) {
	value := Value{Place: s.Place, Formula: s.Value}
	if slices.ContainsFunc(s.Value, func(t Token) bool { return t.Kind == Group }) {
		if array := d.value(s.Value); array.IsArray() {
			value = array
		}
	}
	d.all = append(d.all, Datum{Place: s.Place, Value: value})
}

func (d *data) assign(s Statement, target Tokens, value Value, formula Tokens) {
	if target.At(0).Is("self", "this") && target.At(1).Is(".") {
		target = target[2:]
	}
	stem, index := target.indexed()
	isSize := s.IsDeclared || len(index) == 0
	name, ok := stem.Name()
	if !ok || !isSize && slices.Contains(index, -1) {
		target.Place().Raisef("expected one name before =, perhaps with an index that is a whole number")
	}
	datum := Datum{Place: s.Place, Name: name, Value: value}
	if !isSize {
		datum.Array, datum.Index, datum.Name = name, index, elementName(name, index)
	}
	at, isTaken := d.places[datum.Name]
	wasArray := len(d.arrays[datum.Name].Items) > 0
	isRescaled := wasArray && len(value.Items) > 0 && formula.Holds(func(t Token) bool { return t.Is(stem.String()) })
	switch {
	case isRescaled && &value.Items[0] == &d.arrays[name].Items[0]: // only converted, as by A = map(T, A)
		d.all[at].IsUsed = false
	case isSize && slices.ContainsFunc(d.all, func(other Datum) bool { return other.Array == name }):
		s.Place.Raisef("this changes all of %s after its single entries; give each entry its final value", name)
	case isRescaled:
		d.all[at] = datum
	case isTaken:
		s.Place.Raisef("%s is assigned twice; give each name one value", datum.Name)
	default:
		d.places[datum.Name] = len(d.all)
		d.all = append(d.all, datum)
	}
	if value.IsArray() && isSize {
		d.arrays[name] = value
	}
}

// indexed splits a[2][1], a(2,1) or a_{2,1} into the name and the numbers. An index that is no number is −1.
func (ts Tokens) indexed() (name Tokens, index []int) {
	end := len(ts)
	for end > 1 && ts[end-1].IsGroup("[(") {
		end--
	}
	for _, group := range ts[end:] {
		for _, item := range group.Inside.Split(",") {
			value, ok := item.Integer()
			if !ok || value < 0 {
				value = -1
			}
			index = append(index, value)
		}
	}
	if slices.Equal(index, []int{-1}) && ts.Last().Inside.String() == ":" { // a(:) is all of a
		index = nil
	}
	return ts[:end], index
}

func elementName(array string, index []int) string {
	for _, i := range index {
		array += "_" + strconv.Itoa(i)
	}
	if name, err := syntax.ParseName(array); err == nil {
		return name
	}
	return array
}

// markUses writes each element in a formula by its name, and notes which names the formulas hold.
func (d *data) markUses() {
	for i := range d.all {
		if d.all[i].Name == "" && !d.all[i].Value.IsArray() {
			continue
		}
		d.all[i].Value = d.all[i].Value.mapped(func(formula Tokens) Tokens {
			if !formula.Holds(func(t Token) bool { return t.Kind == Word }) {
				return formula
			}
			formula = formula.Rewrite(d.element)
			for _, name := range syntax.Names(formula.String()) {
				if at, ok := d.places[name]; ok {
					d.all[at].IsUsed = true
				}
			}
			return formula
		})
	}
}

func (d *data) element(ts Tokens, i int) (with Tokens, count int) {
	if ts[i].Kind != Word {
		return nil, 0
	}
	count = 1
	for ts.At(i + count).IsGroup("[(") {
		count++
	}
	stem, index := ts[i : i+count].indexed()
	name, _ := stem.Name()
	if _, ok := d.places[elementName(name, index)]; !ok || index == nil {
		return nil, 0
	}
	return Tokens{ts[i:i+count].As(Word, elementName(name, index))}, count
}
