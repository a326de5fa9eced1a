package lanes

// The loops that move all coordinates return the sum of the new values, as a cheap test of whether all are finite.

// Kick adds the forces for some time to the momenta.
func Kick(p, forces []float64, time float64) (sum float64) { return kick(p, forces[:len(p)], time) }

// Drift moves each position for some time at its mobility times its momentum. The action is p·velocity.
func Drift(x, p, mobilities []float64, time float64) (action, sum float64) {
	return drift(x, p[:len(x)], mobilities[:len(x)], time)
}

func plainKick(p, forces []float64, time float64) (sum float64) {
	for i := range p {
		p[i] += time * forces[i]
		sum += p[i]
	}
	return sum
}

func plainDrift(x, p, mobilities []float64, time float64) (action, sum float64) {
	for i := range x {
		velocity := mobilities[i] * p[i]
		x[i] += time * velocity
		action += p[i] * velocity
		sum += x[i]
	}
	return action, sum
}
