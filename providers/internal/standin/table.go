package standin

// Table keeps records by ID, and in the order of their creation.
type Table[T any] struct {
	Rows []*T
	ByID map[string]*T
}

// Put adds a record, or replaces the one with the same ID.
func (t *Table[T]) Put(id string, record T) *T {
	if row, ok := t.ByID[id]; ok {
		*row = record
		return row
	}
	if t.ByID == nil {
		t.ByID = map[string]*T{}
	}
	t.ByID[id] = &record
	t.Rows = append(t.Rows, &record)
	return &record
}

// Where returns copies of the records that match, oldest first. Nil matches all.
func (t *Table[T]) Where(match func(*T) bool) (found []T) {
	for _, row := range t.Rows {
		if match == nil || match(row) {
			found = append(found, *row)
		}
	}
	return found
}
