// Package ball is midpoint-radius arithmetic with 640 bits after the point. Every result
// encloses the true value, so a ball that excludes zero proves that value is not zero.
package ball
