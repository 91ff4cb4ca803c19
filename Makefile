# `make help` lists the targets.

PREFIX ?= /usr/local
DESTDIR ?=

# The programs take their version from FyneApp.toml. Stamping them with git's
# would only fail in a checkout that belongs to another user.
export GOFLAGS := $(shell go env GOFLAGS) -buildvcs=false

# Property tests try the same cases on every run. RAPID_SEED=0 tries new ones.
export RAPID_SEED ?= 1

# The releases. What they export must keep working: see `make compat`.
RELEASES := 54af4800aa0581359697e23eb1a452f00bf9ac6a 02d1be798ae67cd181fb53ca8fd30fa95e9791af

LINTER_VERSION := v2.15.0
LINTER := bin/tools/$(LINTER_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := bin/tools/$(APIDIFF_VERSION)/apidiff
NEED := sh scripts/system-packages

# Each set of build flags compiles Fyne anew, for minutes, so there are only two:
# none, for the real window, and these, for widgets without a display.
HEADLESS := CGO_ENABLED=0 go test -tags ci -timeout 30m
WINDOW_TEST := go test -count=1 -timeout 30m -tags windowtest ./app/internal/windowtest

.PHONY: build cli window run test test-unit test-race test-window test-windows lint compat bench screenshots install uninstall package clean help
# Go uses every core by itself, and apt cannot run twice at once.
.NOTPARALLEL:

build: cli window ## build both programs into bin/

cli: ## build bin/zonescope-cli, which needs only Go
	CGO_ENABLED=0 go build -o bin/ ./app/zonescope-cli

window:
	@$(NEED) build window
	@test -e bin/zonescope || echo "The first build of the window takes a few minutes." >&2
	go build -o bin/ ./app/zonescope

# macOS and Windows always have a display.
ifeq ($(DISPLAY)$(filter Darwin MINGW% MSYS%,$(shell uname -s)),)
run: cli ## open the demo, or without a display print its events
	@echo "There is no display (DISPLAY is not set), so the window cannot open. These are the demo's events:" >&2
	bin/zonescope-cli find assets/demo/overshoot.dot assets/demo/bench.csv
else
run: window
	bin/zonescope
endif

test: test-unit test-race test-window ## run all tests

test-unit: ## run the tests that need no display
	@$(NEED) test
	$(HEADLESS) $$(go list -e ./... | grep -v -e '/app/zonescope$$' -e '/windowtest$$')

test-race: ## run the race detector over the engine, the readers, the workbench and the checks
	@$(NEED) test
	CGO_ENABLED=1 go test -race -short -timeout 30m ./engine/... ./internal/machine ./internal/store/... ./internal/lang/... ./io/... ./app/internal/workbench/... ./app/internal/checker ./app/internal/job

test-window: ## drive the real window under Xvfb
	@$(NEED) build window test-window
	$(WINDOW_TEST) ./app/zonescope

test-windows: ## test the Windows build under Wine; not a part of test
	@$(NEED) window test-window test-windows
	sh scripts/test-windows

lint: $(LINTER) ## run go vet and golangci-lint
	@$(NEED) build
	go vet -tags windowtest ./...
	$(LINTER) run

$(LINTER):
	CGO_ENABLED=0 GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

compat: $(APIDIFF) ## check that all that the releases export is still there
	@$(NEED) git
	@sh scripts/compat $(APIDIFF) $(RELEASES)

$(APIDIFF):
	CGO_ENABLED=0 GOBIN="$(CURDIR)/$(@D)" go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

bench: ## measure speed and memory; QTPM=path compares with the paper's tool
	go run ./app/internal/bench

screenshots: ## renew the manual's pictures
	@$(NEED) build window test-window
	$(WINDOW_TEST) -run Screenshots -screenshots "$(CURDIR)/docs/images"

install: build ## install the programs, the desktop entry and the icon under PREFIX
	sh scripts/install "$(PREFIX)" "$(DESTDIR)"

uninstall: ## remove what install put under PREFIX
	sh scripts/install --remove "$(PREFIX)" "$(DESTDIR)"

package: build ## build the archives and the .deb into dist/
	@$(NEED) package
	sh scripts/package

clean: ## remove bin/ and dist/
	rm -rf bin dist

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F '|' '{ printf "make %-13s %s\n", $$1, $$2 }'
