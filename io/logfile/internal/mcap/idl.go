package mcap

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// idlToken matches what is passed over, or else in its group a string, a name or a sign.
// Passed over are comments, includes, and the two lines that stand between joined files.
var idlToken = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m)//.*|/\*(?s:.*?)\*/|^\s*#.*|^=+\s*$|^IDL:.*|("(?:\\.|[^"\\])*"|(?:\w|::)+|\S)`)
})

// idlTypes gives the names that ROS has for the types of IDL.
var idlTypes = map[string]string{
	"boolean": "bool", "octet": "uint8", "float": "float32", "double": "float64", "short": "int16", "long": "int32", "long long": "int64",
	"unsigned short": "uint16", "unsigned long": "uint32", "unsigned long long": "uint64",
}

// idlParser reads the IDL that ROS generates. What it does not understand leaves a type undefined.
type idlParser struct {
	tokens    []string
	all       definitions
	aliases   map[string]member // the typedefs and enumerations, by their own names
	constants map[string]string
}

func parseIDL(text string) definitions {
	p := &idlParser{all: builtIn(), aliases: map[string]member{}, constants: map[string]string{}}
	for _, match := range idlToken().FindAllStringSubmatch(text, -1) {
		if match[1] != "" {
			p.tokens = append(p.tokens, match[1])
		}
	}
	var outermost string // module, which is the package
	for depth := 0; len(p.tokens) > 0; {
		switch p.next() {
		case "module":
			if name := p.next(); depth == 0 {
				outermost = name
			}
		case "{":
			depth++
		case "}":
			depth--
		case "struct":
			if depth == 0 {
				outermost = ""
			}
			p.readStructure(typeKey(outermost + "/" + p.next()))
		case "typedef":
			alias := p.readDeclarator(p.readType(0))
			p.aliases[alias.name] = alias
		case "enum":
			p.aliases[p.next()] = member{typeName: "uint32"}
		case "const":
			p.readType(0)
			if len(p.tokens) > 2 {
				p.constants[p.tokens[0]] = p.tokens[2]
			}
		}
	}
	return p.all
}

// next takes a token, and passes over annotations such as @verbatim(text="…").
func (p *idlParser) next() string {
	for len(p.tokens) > 1 && p.tokens[0] == "@" {
		p.tokens = p.tokens[2:]
		for depth := 0; len(p.tokens) > 0 && (depth > 0 || p.tokens[0] == "("); p.tokens = p.tokens[1:] {
			switch p.tokens[0] {
			case "(":
				depth++
			case ")":
				depth--
			}
		}
	}
	if len(p.tokens) == 0 {
		return ""
	}
	token := p.tokens[0]
	p.tokens = p.tokens[1:]
	return token
}

func (p *idlParser) accept(token string) bool {
	found := len(p.tokens) > 0 && p.tokens[0] == token
	if found {
		p.tokens = p.tokens[1:]
	}
	return found
}

func (p *idlParser) readStructure(name string) {
	s := &structure{}
	if !p.accept("{") { // it is only announced, or inherits
		return
	}
	for len(p.tokens) > 0 && !p.accept("}") {
		kind := p.readType(0)
		for more := true; more; more = p.accept(",") {
			s.members = append(s.members, p.readDeclarator(kind))
		}
		if !p.accept(";") {
			return
		}
	}
	p.all[name] = s
}

func (p *idlParser) readType(depth int) (m member) {
	name := p.next()
	if name == "unsigned" {
		name += " " + p.next()
	}
	if strings.HasSuffix(name, "long") && p.accept("long") {
		name += " long"
	}
	m, isAlias := p.aliases[lastPart(name)]
	if !isAlias {
		m.typeName = cmp.Or(idlTypes[name], name)
	}
	if p.accept("<") {
		if name == "sequence" && depth < maxDepth {
			m = p.readType(depth + 1)
			m.lengths = append([]int{sequence}, m.lengths...)
		}
		for len(p.tokens) > 0 && p.next() != ">" { // a bound
			continue
		}
	}
	return m
}

func lastPart(name string) string { return name[strings.LastIndexByte(name, ':')+1:] }

// readDeclarator reads a name and its dimensions.
func (p *idlParser) readDeclarator(m member) member {
	m.name = p.next()
	var lengths []int
	for p.accept("[") {
		size := p.next()
		length, err := strconv.ParseUint(cmp.Or(p.constants[lastPart(size)], size), 10, 31)
		if err != nil || !p.accept("]") {
			m.typeName += "[" + size
		}
		lengths = append(lengths, int(length))
	}
	m.lengths = slices.Concat(lengths, m.lengths)
	if len(m.lengths) > maxDepth {
		return member{name: m.name, typeName: "array of too many dimensions"}
	}
	return m
}
