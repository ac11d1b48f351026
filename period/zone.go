package period

import (
	"cmp"
	"fmt"
	"path"
	"sync"
	"time"
	_ "time/tzdata" // Small container images have no zone files.

	"github.com/tariffa-go/tariffa/internal/fault"
)

// ErrUnknownZone reports a name that is not in the IANA time zone database.
var ErrUnknownZone = fault.New(fault.BadInput, "unknown_zone", "unknown time zone")

const defaultZoneName = "Europe/Rome"

// loaded spares parsing a zone's rules again for every charge.
var loaded sync.Map

// LoadZone returns the zone with an IANA name such as "America/New_York", or
// the default zone for "". It needs no zone files on the machine. "Local" is
// refused, because processes that share a database must agree on months.
func LoadZone(name string) (*time.Location, error) {
	name = cmp.Or(name, defaultZoneName)
	if zone, ok := loaded.Load(name); ok {
		return zone.(*time.Location), nil
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "Local" || name == "localtime" || name != path.Clean(name) {
		return nil, fmt.Errorf("%w %.64q: want an IANA name such as %s", ErrUnknownZone, name, defaultZoneName)
	}
	first, _ := loaded.LoadOrStore(name, zone)
	return first.(*time.Location), nil
}

// DefaultZone returns Europe/Rome.
func DefaultZone() *time.Location {
	zone, _ := LoadZone(defaultZoneName) // The embedded database holds it.
	return zone
}

func orDefault(zone *time.Location) *time.Location {
	if zone == nil {
		return DefaultZone()
	}
	return zone
}
