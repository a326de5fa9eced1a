package sealed

// Box holds a value.
type Box[T any] struct{ content T }

func (b Box[T]) get() T         { return b.content }
func (b *Box[T]) set(content T) { b.content = content }

// Open returns what a holder's Box contains.
func Open[T any, Holder interface{ get() T }](holder Holder) T { return holder.get() }

// Fill puts a value in a holder's Box.
func Fill[T any, Holder interface{ set(T) }](holder Holder, content T) { holder.set(content) }
