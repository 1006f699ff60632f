package ops

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tropic-lang/tropic/internal/script/value"
)

// positions lists what the selector picks, from 0.
func (s selector) positions() []int {
	positions := make([]int, s.count)
	for i := range positions {
		positions[i] = s.at(i)
	}
	return positions
}

// isWhole reports whether the selector is a colon, or as good as one, on an axis of that length.
func (s selector) isWhole(length int) bool { return s.list == nil && s.count == length }

// places returns a function that lists where among its picks the selector has a position.
func (s selector) places() func(position int) []int {
	if s.list == nil {
		one := make([]int, 1)
		return func(position int) []int {
			if one[0] = position - s.first; one[0] < 0 || one[0] >= s.count {
				return nil
			}
			return one
		}
	}
	places := make(map[int][]int, s.count)
	for k := range s.count {
		places[s.at(k)] = append(places[s.at(k)], k)
	}
	return func(position int) []int { return places[position] }
}

// placesBytes is about what [selector.places] takes for each position in a list.
const placesBytes = 64

// indexPacked picks entries without forming the others. Part of a sparse matrix is sparse.
func (c Context) indexPacked(base value.Packed, r selection) (value.Value, error) {
	shape := r.shape()
	if s, ok := base.(*value.Sparse); ok && shape.Rank == value.Matrix {
		return c.submatrix(s, r)
	}
	if err := c.Reserve(8 * float64(r.rows.count+r.cols.count)); err != nil {
		return value.Value{}, err
	}
	if star, ok := base.(*value.Closure); ok && r.cols.isWhole(r.stride) {
		data, err := star.Rows(c.Meter, r.rows.positions())
		return entriesOf(shape, data, err)
	}
	data, err := base.Block(c.Meter, r.rows.positions(), r.cols.positions())
	return entriesOf(shape, data, err)
}

func (c Context) submatrix(s *value.Sparse, r selection) (value.Value, error) {
	if err := c.Reserve(placesBytes * float64(len(r.cols.list))); err != nil {
		return value.Value{}, err
	}
	type cell struct {
		col   int
		value float64
	}
	var cells []cell
	placesOf := r.cols.places()
	out := value.NewSparseBuilder(c.Meter, r.cols.count, s.Background)
	for i := range r.rows.count {
		cells = cells[:0]
		columns, values := s.Row(r.rows.at(i))
		for k, j := range columns {
			for _, place := range placesOf(int(j)) {
				cells = append(cells, cell{place, values[k]})
			}
		}
		slices.SortFunc(cells, func(a, b cell) int { return cmp.Compare(a.col, b.col) })
		for _, x := range cells {
			out.Add(x.col, x.value)
		}
		if err := out.EndRow(len(columns) + len(cells)); err != nil {
			return value.Value{}, err
		}
	}
	return value.Of(out.Finish()), nil
}

// assignSparse puts numbers in the selected places of an owned matrix, which stays sparse.
func (c Context) assignSparse(s *value.Sparse, r selection, item value.Dense) (value.Value, error) {
	entries, stride := item.Entries(), item.Stride()
	if r.shape().Rank == value.Scalar {
		return value.Of(s), s.Set(c.Meter, r.rows.first, r.cols.first, entries[0])
	}
	written := r.cols.count
	if stride == 0 && entries[0] == s.Background {
		written = 0 // clearing needs only the stored entries
	}
	if err := c.Reserve(placesBytes * float64(len(r.rows.list)+len(r.cols.list)+written)); err != nil {
		return value.Value{}, err
	}
	rowPlaces, colPlaces := r.rows.places(), r.cols.places()
	out := value.NewSparseBuilder(c.Meter, s.Cols, s.Background)
	for i := range s.Rows {
		columns, values := s.Row(i)
		work := len(columns)
		if places := rowPlaces(i); places == nil {
			for k, j := range columns {
				out.Add(int(j), values[k])
			}
		} else {
			row := map[int]float64{}
			for k, j := range columns {
				if colPlaces(int(j)) == nil {
					row[int(j)] = values[k]
				}
			}
			// Of repeated indices the last one wins.
			first := places[len(places)-1] * r.cols.count
			for k := range written {
				row[r.cols.at(k)] = entries[(first+k)*stride]
			}
			for _, j := range slices.Sorted(maps.Keys(row)) {
				out.Add(j, row[j])
			}
			work += 16 * len(row)
		}
		if err := out.EndRow(work); err != nil {
			return value.Value{}, err
		}
	}
	return value.Of(out.Finish()), nil
}
