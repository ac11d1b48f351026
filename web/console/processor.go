package console

import (
	"cmp"

	"github.com/tariffa-go/tariffa/billing/accounts"
	"github.com/tariffa-go/tariffa/billing/funding"
	"github.com/tariffa-go/tariffa/internal/fault"
	"github.com/tariffa-go/tariffa/providers"
)

func (v *visit) processor() funding.Processor { return v.client.Funding.Processor(v.Account.Processor) }

// ProcessorName returns what people call a processor.
func (v *visit) ProcessorName(name providers.ProcessorName) string {
	return cmp.Or(words(name), v.config.DefaultProcessor, "Default")
}

// ChoosesProcessor reports whether there is any but the default to tell apart.
func (v *visit) ChoosesProcessor() bool {
	all := v.client.Funding.ProcessorsFor(v.Account.Currency)
	return v.Account.Processor != "" || len(all) > 0 && all[len(all)-1].Name != ""
}

func (v *visit) processorInput(chosen providers.ProcessorName) input {
	in := input{Kind: choiceInput, Name: "processor", Label: "Payment processor", Value: string(chosen)}
	for _, p := range v.client.Funding.ProcessorsFor(v.Account.Currency) {
		option := choice{Value: string(p.Name), Label: v.ProcessorName(p.Name)}
		if !p.Subscriptions {
			option.Hint = "Phone numbers cannot be bought through it."
		}
		in.Choices = append(in.Choices, option)
	}
	return in
}

// orBack leads back to a section of the account if its processor cannot do what a
// page is for. Nothing links there, but a page may have been open during a move.
func orBack(section string, able func(funding.Processor) bool, handle handler) handler {
	return func(v *visit) (answer, error) {
		if p := v.processor(); p.Payments && !able(p) {
			return redirect(v.Here(section)), nil
		}
		return handle(v)
	}
}

func hasCardPages(p funding.Processor) bool { return p.CardPages }

func sellsNumbers(p funding.Processor) bool { return p.Subscriptions }

func showMove(v *visit) (answer, error) {
	return dialog{
		Title: "Move to another processor", Lead: "Earlier payments stay where they were made, and can be refunded there.", Back: v.backTo("wallet"),
		Warning: "The saved card stays behind, so auto top-up stops, and open invoices wait to be paid or for a new card.",
		Submit:  "Move account", Inputs: []input{v.processorInput(v.Account.Processor)},
	}, nil
}

func submitMove(v *visit) (answer, error) {
	if !v.r.PostForm.Has("processor") { // The default's name is empty, so a missing one would pass for it.
		return nil, fault.Invalid("Processor", "is required")
	}
	_, err := v.client.Accounts.Update(v.ctx, v.Actor, v.Account.ID, accounts.Change{Processor: new(providers.ProcessorName(v.field("processor")))})
	return noticeSaved.at(v.Here("wallet")), err
}

// showCardRemoval stands in for the portal of a processor that has none.
func showCardRemoval(v *visit) (answer, error) {
	return dialog{Title: "Remove the saved card", Lead: "Auto top-up and invoices can no longer charge it.", Back: v.backTo("wallet"),
		Submit: "Remove card", Style: danger}, nil
}

func submitCardRemoval(v *visit) (answer, error) {
	return noticeSaved.at(v.Here("wallet")), v.client.Funding.RemoveCards(v.ctx, v.Actor, v.Account.ID)
}
