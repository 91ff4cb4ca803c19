package patternfile_test

import (
	"fmt"

	"zonescope/io/patternfile"
)

func ExampleFile_Format() {
	file, err := patternfile.Parse("hot.dot", []byte(`digraph {
  hot [init=1, label="{oil > 120}", color=red]; // from the data sheet
  hot -> done [guard="{c > 5 s}"];
}`))
	if err != nil {
		panic(err)
	}
	edited := file.Pattern.Clone()
	edited.States[0].Label = "oil > 130"
	edited.States[1].Accepting = true
	fmt.Printf("%s", file.Format(edited))
	// Output:
	// digraph {
	//   hot [init=1, label="{oil > 130}", color=red]; // from the data sheet
	//   hot -> done [guard="{c > 5 s}"];
	//   done [match=1];
	// }
}
