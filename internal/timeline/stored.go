package timeline

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"

	"github.com/tariffa-go/tariffa/quota"
)

// Plans are most of a schedule's size, and an account that often changes comes back to
// the same few. So a phase whose plan an earlier one has is stored with a reference to that.

type (
	plainSchedule  Schedule
	storedSchedule struct {
		plainSchedule
		Phases []storedPhase `json:"phases"`
	}
	storedPhase struct {
		Phase
		// PlanOf counts the phases from 1.
		PlanOf int `json:"plan_of,omitempty"`
	}
)

// MarshalJSON writes each plan once.
func (s Schedule) MarshalJSON() ([]byte, error) {
	stored, alike := storedSchedule{plainSchedule(s), make([]storedPhase, len(s.Phases))}, map[string][]int{}
	for i, phase := range s.Phases {
		plan := phase.Plan
		key := fmt.Sprint(plan.Name, "/", plan.Version, plan.Quantities())
		if n := slices.IndexFunc(alike[key], func(earlier int) bool { return reflect.DeepEqual(s.Phases[earlier].Plan, plan) }); n >= 0 {
			phase.Plan, stored.Phases[i].PlanOf = quota.Plan{}, alike[key][n]+1
		} else if !plan.IsZero() {
			alike[key] = append(alike[key], i)
		}
		stored.Phases[i].Phase = phase
	}
	return json.Marshal(stored)
}

// UnmarshalJSON also reads a schedule whose phases each have their plan.
func (s *Schedule) UnmarshalJSON(text []byte) error {
	var stored storedSchedule
	if err := json.Unmarshal(text, &stored); err != nil {
		return err
	}
	*s = Schedule(stored.plainSchedule)
	for i, phase := range stored.Phases {
		if phase.PlanOf > i {
			return fmt.Errorf("phase %d has the plan of one that is not before it", i+1)
		} else if phase.PlanOf > 0 {
			phase.Plan = s.Phases[phase.PlanOf-1].Plan
		}
		s.Phases = append(s.Phases, phase.Phase)
	}
	return nil
}
