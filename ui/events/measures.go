package events

func (t *Table) measureColumns() []column { return nil }
