package desktop

import "zonescope/app/internal/workbench"

func (w *window) showImporter(workbench.Request) {}
func (w *window) changeImport()                  {}
