package requirement

// UseWindows sets the sizes of the windows in which lines are matched, until the test ends.
func UseWindows(t interface{ Cleanup(func()) }, least, usual, most int) {
	before := [...]int{leastWindow, usualWindow, maxWindow}
	t.Cleanup(func() { leastWindow, usualWindow, maxWindow = before[0], before[1], before[2] })
	leastWindow, usualWindow, maxWindow = least, usual, most
}
