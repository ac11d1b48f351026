package twilio

import (
	"cmp"
	"encoding/xml"
	"time"

	"github.com/tariffa-go/tariffa/internal/check"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
)

// twiml is the few verbs that Tariffa uses, in the order in which they run.
// encoding/xml escapes all text and replaces what XML cannot hold.
type twiml struct {
	XMLName xml.Name    `xml:"Response"`
	Play    string      `xml:",omitempty"`
	Say     *sayVerb    `xml:",omitempty"`
	Gather  *gatherVerb `xml:",omitempty"`
	Dial    *dialVerb   `xml:",omitempty"`
	Hangup  *struct{}   `xml:",omitempty"`
	Reject  *struct{}   `xml:",omitempty"`
}

type sayVerb struct {
	Language string `xml:"language,attr,omitempty"`
	Text     string `xml:",chardata"`
}

type gatherVerb struct {
	Action  string `xml:"action,attr"`
	Digits  int    `xml:"numDigits,attr"`
	Timeout int    `xml:"timeout,attr"`
	Always  bool   `xml:"actionOnEmptyResult,attr"`
	Say     string
}

type dialVerb struct {
	Action    string `xml:"action,attr"`
	CallerID  string `xml:"callerId,attr,omitempty"`
	TimeLimit int64  `xml:"timeLimit,attr"`
	Timeout   int64  `xml:"timeout,attr,omitempty"`
	// AnswerOnBridge leaves the parent leg ringing, and so free, until
	// somebody answers.
	AnswerOnBridge bool       `xml:"answerOnBridge,attr"`
	Numbers        []dialNoun `xml:"Number"`
	Clients        []dialNoun `xml:"Client"`
}

type dialNoun struct {
	StatusCallback string `xml:"statusCallback,attr"`
	Target         string `xml:",chardata"`
}

func (t twiml) String() string {
	document, _ := xml.Marshal(t) // fails only on types that twiml does not have
	return xml.Header + string(document)
}

// Twilio's limits on a Dial.
const (
	maxTimeLimit = 24 * time.Hour
	minRinging   = 5 * time.Second
	maxRinging   = 10 * time.Minute
	maxRung      = 10
)

// render turns an answer into TwiML. A connection that is not right is an
// error, since Twilio would replace a bad time limit with its own four hours.
func (c *Client) render(answer providers.CallAnswer) (twiml, error) {
	script := twiml{Play: answer.AudioURL}
	if answer.AudioURL == "" && answer.Say != "" {
		script.Say = &sayVerb{Language: answer.Language, Text: answer.Say}
	}
	switch {
	case answer.Connect != nil:
		dial, err := c.renderDial(*answer.Connect)
		if err != nil {
			return twiml{}, fault.InField("Connect", err)
		}
		script.Dial = dial
	case script == twiml{}:
		script.Reject = &struct{}{}
	default:
		script.Hangup = &struct{}{}
	}
	return script, nil
}

func (c *Client) renderDial(to providers.CallConnection) (*dialVerb, error) {
	tag := tagQuery(to.Tag)
	ended := c.webhookURL(callStatusHook, tag) + redeliver
	dial := &dialVerb{
		Action: c.webhookURL(dialResultHook, tag), CallerID: to.CallerID, AnswerOnBridge: true,
		TimeLimit: int64(to.TimeLimit / time.Second), Timeout: int64(to.RingFor / time.Second),
	}
	err := checkTag(to.Tag)
	if to.Number != "" {
		err = cmp.Or(err, checkNumber("Number", to.Number))
		dial.Numbers = []dialNoun{{StatusCallback: ended, Target: to.Number}}
	}
	for _, user := range to.Users {
		identity, identityErr := c.identity(user)
		err = cmp.Or(err, identityErr)
		dial.Clients = append(dial.Clients, dialNoun{StatusCallback: ended, Target: identity})
	}
	return dial, cmp.Or(
		check.Between("Users", 1, maxRung, len(dial.Numbers)+len(dial.Clients)),
		check.Between("TimeLimit", time.Second, maxTimeLimit, to.TimeLimit),
		check.Between("RingFor", minRinging, maxRinging, cmp.Or(to.RingFor, minRinging)),
		err,
	)
}
