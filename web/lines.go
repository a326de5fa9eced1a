package main

import (
	"bytes"
	"encoding/binary"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// segment is a piece of a WebAssembly file that is loaded into the memory at an address.
type segment struct {
	address int
	content []byte
}

// dataSegments returns those of a module as Go's linker writes it. They share the module's bytes.
func dataSegments(module []byte) (segments []segment) {
	const headerSize, dataSection = 8, 11
	rest := module[headerSize:]
	number := func() int {
		value, size := binary.Uvarint(rest)
		rest = rest[size:]
		return int(value)
	}
	for id := number(); id != dataSection; id = number() {
		size := number()
		rest = rest[size:]
	}
	number() // the size of the section
	for range number() {
		rest = rest[2:] // the memory 0, and i32.const
		address := number()
		rest = rest[1:] // the end of that expression
		size := number()
		segments, rest = append(segments, segment{address, rest[:size]}), rest[size:]
	}
	return segments
}

// withoutLineNumbers blanks the tables that give the file and the line of each instruction, which then compress to
// nothing. Only the trace of a crash reads them, and that still names its functions.
func withoutLineNumbers(module []byte) []byte {
	segments := dataSegments(module)
	last := segments[len(segments)-1]
	memory := make([]byte, last.address+len(last.content))
	for _, s := range segments {
		copy(memory[s.address:], s.content)
	}
	start := bytes.Index(memory, []byte("\xf1\xff\xff\xff\x00\x00\x01\x08"))
	if start < 0 {
		fault.Raisef("this version of Go has another table of functions; see runtime.pcHeader")
	}
	blankLines(memory[start:])
	for _, s := range segments {
		copy(s.content, memory[s.address:])
	}
	return module
}

// blankLines follows the layouts of runtime.pcHeader and runtime._func.
func blankLines(table []byte) {
	const countAt, unitsAt, valuesAt, functionsAt = 8, 40, 56, 64
	const stackAt, fileAt, dataCountAt, unitAt, kindAt, dataAt = 16, 20, 28, 32, 40, 44
	word := func(of []byte, at int) int { return int(binary.LittleEndian.Uint32(of[at:])) }
	values, functions := table[word(table, valuesAt):word(table, functionsAt)], table[word(table, functionsAt):]
	// The lists of values for the stack and for the collector stay. Each ends with a change of 0 after its first.
	kept := make([]byte, len(values))
	keep := func(first int) {
		at := first
		for first != 0 && (at == first || values[at] != 0) {
			at += pairSize(values[at:])
		}
		copy(kept[first:at], values[first:at])
	}
	for i := range word(table, countAt) {
		function := functions[word(functions, 8*i+4):]
		keep(word(function, stackAt))
		for k := range word(function, dataCountAt) {
			keep(word(function, dataAt+4*k))
		}
		clear(function[fileAt:dataCountAt])
		clear(function[unitAt:kindAt])
	}
	copy(values, kept)
	clear(table[word(table, unitsAt):word(table, valuesAt)]) // the names of the files
}

// pairSize returns the bytes of a change of the value and of the address.
func pairSize(list []byte) int {
	_, first := binary.Uvarint(list)
	_, second := binary.Uvarint(list[first:])
	return first + second
}
