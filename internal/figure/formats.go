package figure

import (
	"bytes"
	"regexp"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Format is a kind of file, named by its extension.
type Format string

// The formats.
const (
	SVG Format = ".svg"
	PNG Format = ".png"
	PDF Format = ".pdf"
)

const dotsPerInch = 300

// Encode returns the figure as a file, and the characters that could not be drawn for want of a glyph.
//
// SVG keeps text as text, for the viewer to set. The others draw its outlines, since vgpdf's own text is confined to
// Windows-1252 and goes through temporary files.
func (f *Figure) Encode(format Format) (data []byte, missing string, err error) {
	face, err := typeface()
	if err != nil {
		return nil, "", err
	}
	p := newPage(f, &pen{face: face, outlines: format != SVG})
	var canvas vg.CanvasWriterTo
	switch width, height := vg.Length(pageWidth), vg.Length(p.height); format {
	case SVG:
		canvas = vgsvg.New(width, height)
	case PDF:
		canvas = vgpdf.New(width, height)
	default:
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}
	}
	p.canvas = canvas
	p.draw()
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return nil, "", err
	}
	return format.finish(file.Bytes()), string(p.missing), nil
}

// finish makes the changes that the canvases have no setting for.
func (format Format) finish(data []byte) []byte {
	switch format {
	case SVG:
		// The first two stand-ins have the widths that the text was laid out with.
		const family = `style="font-family:Liberation Sans`
		return bytes.ReplaceAll(data, []byte(family), []byte(family+",Arial,Helvetica,sans-serif"))
	case PDF:
		// Blanks in place of the dates keep the file's offsets true.
		dates := regexp.MustCompile(`/(Creation|Mod)Date \(D:[^)]*\)`)
		return dates.ReplaceAllFunc(data, func(date []byte) []byte { return bytes.Repeat([]byte{' '}, len(date)) })
	}
	return data
}
