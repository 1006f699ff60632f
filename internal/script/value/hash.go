package value

import (
	"hash/maphash"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

var hashSeed = maphash.MakeSeed()

// Hash returns a number that is the same for equal values, within one process.
func Hash(ledger *budget.Ledger, v Value) (hash uint64, err error) {
	const prime = 1099511628211
	if v, err = Materialize(ledger.Meter, v); err != nil {
		return 0, err
	}
	switch obj := v.Obj.(type) {
	case String:
		return maphash.String(hashSeed, string(obj)), ledger.Spend(16 + len(obj)/8)
	case *Array:
		for _, x := range obj.Data {
			hash = hash*prime + maphash.Comparable(hashSeed, x)
		}
		return hash, ledger.Spend(16 + 8*len(obj.Data))
	case *List:
		err = ledger.Spend(16)
		for i := 0; i < len(obj.Items) && err == nil; i++ {
			var part uint64
			part, err = Hash(ledger, obj.Items[i])
			hash = hash*prime + part
		}
		return hash, err
	case *Record:
		err = ledger.Spend(16)
		// A sum, since the order of the fields does not matter.
		for i := 0; i < len(obj.Items) && err == nil; i++ {
			var part uint64
			part, err = Hash(ledger, obj.Items[i])
			hash += part * (maphash.String(hashSeed, obj.names[i]) | 1)
		}
		return hash, err
	}
	return maphash.Comparable(hashSeed, v), ledger.Spend(16)
}
