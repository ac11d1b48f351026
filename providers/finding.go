package providers

import "context"

// SetupChecker is an adapter that can check how its provider is set up. The
// command "tariffa doctor" asks it, and so can a host.
type SetupChecker interface {
	// CheckSetup changes nothing at the provider. A request that fails is a
	// finding too. No finding holds a credential, or part of one.
	CheckSetup(ctx context.Context, setup Setup) []Finding
}

// Setup is what an adapter cannot know about its host.
type Setup struct {
	// WebhookURL is the public address of the adapter's webhook handler. If it is
	// empty, and the adapter has none of its own, webhooks are not checked.
	WebhookURL string
	// WebhookSecrets are those that the handler verifies with. They are compared with
	// the provider's, where it shows them.
	WebhookSecrets []string
}

// Verdict is the outcome of one check.
type Verdict string

// The verdicts.
const (
	VerdictOK      Verdict = "ok"
	VerdictWrong   Verdict = "wrong"
	VerdictSkipped Verdict = "skipped" // it is not configured, or cannot be seen
)

// Finding is what one check found.
type Finding struct {
	// Subject names what was checked, such as "Stripe key".
	Subject string
	Verdict Verdict
	// Found says what was seen, and Mend what to do about it, each in sentences.
	// Every wrong finding has a Mend.
	Found string
	Mend  string
}

// Right returns a finding that needs nothing done.
func Right(subject, found string) Finding {
	return Finding{Subject: subject, Verdict: VerdictOK, Found: found}
}

// Wrong returns a finding of something to mend.
func Wrong(subject, found, mend string) Finding {
	return Finding{Subject: subject, Verdict: VerdictWrong, Found: found, Mend: mend}
}

// Skipped returns the finding of a check that was not made, and why.
func Skipped(subject, why string) Finding {
	return Finding{Subject: subject, Verdict: VerdictSkipped, Found: why}
}
