package logfile

// Cure is a setting that answers a warning. A warning may have several.
type Cure struct {
	// Warning is the one of [Report.Warnings] that it answers.
	Warning string
	// Setting is the name of a [Setting]. If Value is empty, the user has to choose one.
	Setting, Value string
	// Label says in a few words what the cure does, as a button would.
	Label string
}

// Apply is o with the cure's setting made.
func (c Cure) Apply(o Options) Options {
	for _, setting := range Settings() {
		if setting.Name == c.Setting && c.Value != "" {
			*setting.Field(&o) = c.Value
		}
	}
	return o
}
