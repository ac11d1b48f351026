package adapter

import (
	"fmt"

	"github.com/tariffa-go/tariffa/providers"
)

// Unanswered is the finding of a check whose request failed, with an HTTP status or none.
// It leaves out the provider's message, which can quote the request or the end of a key.
func Unanswered(provider, subject string, status int) providers.Finding {
	if status != 0 {
		return providers.Wrong(subject, fmt.Sprintf("%s answered with HTTP %d.", provider, status), "Try again later, and see the API logs in "+provider+"'s dashboard.")
	}
	return providers.Wrong(subject, "No answer came from "+provider+".", "Let this machine reach "+provider+"'s API, and check the base URL if one is set.")
}
