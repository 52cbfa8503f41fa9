package traffic

// Summable is a model whose family is closed under sums, as Gaussian traffic is.
// Such a sum keeps the family's own theory and estimators.
type Summable interface {
	// Plus returns the sum with independent traffic, or false if that sum is
	// not in the family.
	Plus(other Model) (Model, bool)
}
