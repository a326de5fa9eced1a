package limit

// Limits that no flag moves. Each is far above real use.
const (
	InputBytes    = 16 << 20    // one expression, stage list or file
	Nesting       = 500         // brackets, powers and calls within each other
	Exponent      = 10_000      // numerator or denominator of a typed exponent
	NumberBits    = 1 << 20     // one exact number
	Expansion     = 4_000_000   // products of terms in one multiplication
	Derivative    = 200         // order of a typed derivative
	Dimension     = 100_000     // components of a symbolic expression
	Arguments     = 1_000       // of an opaque function, whose derivatives each list them all
	Summands      = 200_000     // of the sums in one formula that are written out
	Rows          = 100_000_000 // tuples of all the indices of a sum but the last
	Stages        = 200_000     // stages of a scheme
	Order         = 200         // power of h in a modified Hamiltonian
	Degree        = 60          // degree of a Lie series
	FieldDegree   = 400         // dimension of the number field that radicals span
	Steps         = 1e15        // of a fit, or of a run to a given time; float64 still counts these exactly
	TableauStages = 100         // stages of a Runge–Kutta method
	DesignOrder   = 12          // order of a scheme that is designed
	DesignStages  = 200         // stages of such a scheme
	ImprovedOrder = 12          // to which a method is improved or processed
	ImprovedWords = 20_000      // in one degree of the error of a scheme that is improved
	Conditions    = 230         // on a processor, or on a correction that is made of the terms' flows
	Coordinates   = 24          // of a method whose stability is found; this keeps the exact matrices small
	Strings       = 20_000      // of operators whose steps are counted
	BlockQubits   = 10          // that the strings move, for a matrix
	DrivenQubits  = 6           // on which the series of a driven system is checked
	StateQubits   = 24          // that the strings move, for a state
	Components    = 100_000_000 // of a built-in problem of optimization
)

// An entry of a rule's linearised step may have a higher degree in h than this, or more powers of h, but not both.
const StabilityDegree, StabilityPowers = 500, 200
