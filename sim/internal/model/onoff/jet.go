package onoff

// jet is a function of θ with its first two derivatives.
type jet struct{ value, slope, curve float64 }

// jetComponents is the number of values in a jet.
const jetComponents = 3

// shifted gives the jet the derivatives that a factor e^(θ·work) would.
func (j jet) shifted(work float64) jet {
	return jet{j.value, j.slope + work*j.value, j.curve + work*(2*j.slope+work*j.value)}
}

func (j jet) times(x float64) jet { return jet{j.value * x, j.slope * x, j.curve * x} }

func (j jet) plus(k jet) jet { return jet{j.value + k.value, j.slope + k.slope, j.curve + k.curve} }
