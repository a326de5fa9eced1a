package sealed

// Box holds a value.
type Box[T any] struct{ content T }

func (b Box[T]) get() T         { return b.content }
func (b *Box[T]) set(content T) { b.content = content }

// Holder is a type that embeds a Box.
type Holder[T any] interface{ get() T }

// Open returns what a holder's Box contains.
func Open[T any, H Holder[T]](holder H) T { return holder.get() }

// Fill puts a value in a holder's Box.
func Fill[T any, H interface{ set(T) }](holder H, content T) { holder.set(content) }
