package figure

import "math"

// The cost of covering each kind of thing with a label. A label is left out if its best place costs too much.
const (
	lineCost    = 0.05 // for each sample of a line
	answerCost  = 0.5  // for each sample of the optimal set's boundary
	pointCost   = 4.0
	blockedCost = 1e6
)

type obstacle struct {
	box
	cost float64
}

func (b box) overlaps(c box) bool {
	return b.min[0] < c.max[0] && c.min[0] < b.max[0] && b.min[1] < c.max[1] && c.min[1] < b.max[1]
}

func (b box) holds(c box) bool {
	return b.min[0] <= c.min[0] && c.max[0] <= b.max[0] && b.min[1] <= c.min[1] && c.max[1] <= b.max[1]
}

func (p *page) obstacles() (all []obstacle) {
	for _, layer := range p.Layers {
		cost := lineCost
		if layer.Role == OptimalSet {
			cost = answerCost
		}
		for a, b := range p.edges(layer) {
			for at := range along(p.place(a), p.place(b), 3) {
				all = append(all, obstacle{around(at, 1, 1), cost})
			}
		}
		for _, m := range layer.Marks {
			radius, cost := p.radius(m), pointCost
			switch layer.Role {
			case Binding:
				radius, cost = radius+ringGap, blockedCost
			case Optimum:
				radius, cost = starRadius, blockedCost
			}
			all = append(all, obstacle{around(p.place(m.At), 0.85*radius, 0.85*radius), cost})
		}
	}
	return all
}

// placed is a label's text and its room on the page.
type placed struct {
	box
	text string
	mark Point
	cost float64
}

// placeLabels gives each label in turn the cheapest place beside its mark.
func (p *page) placeLabels() (labels []placed) {
	obstacles := p.obstacles()
	for _, label := range p.Labels {
		if p.ctx.Err() != nil {
			return nil
		}
		best := placed{text: printable(label.Text, longestLabel), mark: p.place(label.At), cost: pointCost}
		if label.Vital {
			best.cost = blockedCost
		}
		for rank, candidate := range p.candidates(label, p.width(best.text, smallSize)) {
			cost := 0.02*float64(rank%len(sides)) + 1.5*pointCost*float64(rank/len(sides))
			// A name as near to another point as to its own would mislead.
			cleared := around(candidate.centre(), candidate.size(0)/2+3, candidate.size(1)/2+3)
			for _, o := range obstacles {
				isOtherPoint := o.cost == pointCost && !o.holds(box{best.mark, best.mark})
				if o.overlaps(candidate) || (!label.Vital && isOtherPoint && o.overlaps(cleared)) {
					cost += o.cost
				}
			}
			if cost < best.cost && p.plotArea.holds(candidate) {
				best.box, best.cost = candidate, cost
			}
		}
		if best.box != (box{}) && best.text != "" {
			labels = append(labels, best)
			taken := around(best.centre(), best.size(0)/2+2, best.size(1)/2)
			obstacles = append(obstacles, obstacle{taken, blockedCost})
		}
	}
	return labels
}

// sides are the directions from a mark to its label, the most pleasing first.
var sides = [...]Point{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}}

// candidates returns the places for a label of the given width: on every side, then on every side farther out.
func (p *page) candidates(label Label, width float64) (places []box) {
	gaps := []float64{p.radius(label.Mark) + 1}
	if label.Vital {
		gaps = []float64{gaps[0] + ringGap, starRadius + 1, starRadius + 5}
	}
	at, dx, dy := p.place(label.At), width/2+1, smallSize/2+0.5
	for _, gap := range gaps {
		for _, side := range sides {
			reach := gap / math.Sqrt(math.Hypot(side[0], side[1]))
			places = append(places, around(Point{at[0] + side[0]*(reach+dx), at[1] + side[1]*(reach+dy)}, dx, dy))
		}
	}
	return places
}

func (p *page) drawLabels() {
	for _, label := range p.placeLabels() {
		if label.cost >= 4*pointCost { // it covers several points, so it gets a blank background
			p.fill(polygon(label.corners()...), paper)
		}
		at, align := label.centre(), centred
		if label.min[0] > label.mark[0] {
			at[0], align = label.min[0]+1, flushLeft
		} else if label.max[0] < label.mark[0] {
			at[0], align = label.max[0]-1, flushRight
		}
		p.write(label.text, at, align, smallSize, ink)
	}
}
