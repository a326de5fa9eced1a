package scheme

func designed() []Entry { return nil }
