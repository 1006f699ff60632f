package lsp

// These are the parts of the protocol's messages that the server reads or writes.

// position counts from 0, and its character counts UTF-16 code units.
type position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

type textRange struct {
	Start position `json:"start"`
	End   position `json:"end"`
}

type location struct {
	URI   string    `json:"uri"`
	Range textRange `json:"range"`
}

// documentParams has the parameters of every message about a document.
type documentParams struct {
	TextDocument struct {
		URI     string `json:"uri"`
		Version int    `json:"version"`
		Text    string `json:"text"`
	} `json:"textDocument"`
	Position       position `json:"position"`
	ContentChanges []change `json:"contentChanges"`
}

// change replaces the whole text if it has no range.
type change struct {
	Range *textRange `json:"range"`
	Text  string     `json:"text"`
}

type textEdit struct {
	Range   textRange `json:"range"`
	NewText string    `json:"newText"`
}

type diagnosticsParams struct {
	URI         string       `json:"uri"`
	Version     int          `json:"version,omitempty"`
	Diagnostics []diagnostic `json:"diagnostics"`
}

const severityError = 1

type diagnostic struct {
	Range    textRange `json:"range"`
	Severity int       `json:"severity"`
	Source   string    `json:"source"`
	Message  string    `json:"message"`
	Related  []related `json:"relatedInformation,omitempty"`
}

type related struct {
	Location location `json:"location"`
	Message  string   `json:"message"`
}

type markup struct {
	Kind  string `json:"kind"`
	Value string `json:"value"`
}

type hover struct {
	Contents markup    `json:"contents"`
	Range    textRange `json:"range"`
}

type itemKind int

const (
	textItem     itemKind = 1
	functionItem itemKind = 3
	fieldItem    itemKind = 5
	variableItem itemKind = 6
	keywordItem  itemKind = 14
	constantItem itemKind = 21
)

type completionItem struct {
	Label         string   `json:"label"`
	Kind          itemKind `json:"kind"`
	Detail        string   `json:"detail,omitempty"`
	Documentation string   `json:"documentation,omitempty"`
	TextEdit      textEdit `json:"textEdit"`
}

const (
	incrementalSync          = 2
	codeServerNotInitialized = -32002
)

func initializeResult(version string) any {
	type object = map[string]any
	return object{
		"serverInfo": object{"name": "tropic", "version": version},
		"capabilities": object{
			"textDocumentSync":           object{"openClose": true, "change": incrementalSync, "save": true},
			"completionProvider":         object{"triggerCharacters": []string{".", `\`}},
			"hoverProvider":              true,
			"definitionProvider":         true,
			"documentFormattingProvider": true,
		},
	}
}
