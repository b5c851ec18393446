package pipeline_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/troth-verify/troth/internal/pipeline"
	"github.com/troth-verify/troth/internal/report"
	"github.com/troth-verify/troth/internal/testkit/corpus"
	"github.com/troth-verify/troth/internal/testkit/filetest"
)

// An edit replaces the first match of a pattern in a process. In the replacement, ${0} is that match.
type edit struct {
	pattern, replacement string
	inPartner            bool
}

func replace(pattern, replacement string) edit {
	return edit{pattern: pattern, replacement: replacement}
}

func (e edit) applied(t *testing.T, text string) string {
	t.Helper()
	pattern := regexp.MustCompile("(?s)" + e.pattern)
	at := pattern.FindStringSubmatchIndex(text)
	if at == nil {
		t.Fatalf("the process has no %s", e.pattern)
	}
	return text[:at[0]] + string(pattern.ExpandString(nil, e.replacement, text, at)) + text[at[1]:]
}

// A realContract is one of testdata/real, with its public process.
type realContract struct {
	contract, folder, process, partner string
	// published has the terms that do not simply hold of the process as it was
	// published, and repairs make them all hold.
	published []string
	repairs   []edit
	// bugs has, for each term, a change to the repaired process that breaks it.
	bugs map[string]edit
}

const (
	cancelRoom = `<invoke partnerLink="Hotel" operation="cancelHotel" inputVariable="CancelHotelIn" outputVariable="CancelHotelOut"/>`
	cancelCar  = `<invoke partnerLink="Vehicle" operation="cancelVehicle" inputVariable="CancelVehicleIn" outputVariable="CancelVehicleOut"/>`
	askFlight  = `<invoke partnerLink="Airline" operation="reserveAirline" inputVariable="ReserveAirlineIn"/>`
	callBack   = `<invoke partnerLink="client" operation="onResult" inputVariable="outputVariable"/>`
	longWait   = `<wait><for>'PT10S'</for></wait>`
)

var realContracts = []realContract{{
	contract: "travel", folder: "uniba-dsg+BPELlint/openesb-travel-reservation-service", process: "TravelReservationService.bpel",
	bugs: map[string]edit{
		"answer":    replace(`<if name="HasVehicle"`, `<wait><for>'PT1S'</for></wait>${0}`),
		"flight":    replace(`M20S`, `M19S`),
		"car":       replace(`<sequence name="CancelVehicleSequence">`, `${0}`+longWait),
		"room":      replace(`(.*)M20S`, `${1}M22S`),
		"oneFlight": replace(`<sequence name="AirlineCancelSequence">`, `${0}`+askFlight),
		"keepRoom":  replace(`<sequence name="HotelReserved">`, `${0}`+cancelRoom),
		"ownCar":    replace(`<sequence name="AirlineCancelSequence">`, `${0}`+cancelCar),
		"closed":    replace(`(<if name="HasHotel".*</if>)(.*</reply>)`, `${2}${1}`),
		"sameTrip":  replace(`<to variable="ReserveAirlineIn"`, `<to variable="ReserveHotelIn"`),
		"sameRef":   replace(`(ReserveAirlineIn.itinerary/ota:)ItineraryRef`, `${1}ItineraryInfo`),
	},
}, {
	contract: "stock", folder: "paullewallencom+oracle-soa-978-1-8471-9355-1/Chapter05-StockOrder", process: "StockOrder.bpel",
	bugs: map[string]edit{
		"prompt":   replace(`<while `, `<wait for="'PT1M'"/>${0}`),
		"watch":    replace(`PT1M`, `PT1H`),
		"informed": replace(`<while `, `<assign><copy><from expression="0"/><to variable="outputVariable" part="payload"/></copy></assign>`+callBack+`${0}`),
		"once":     replace(`</while>`, `${0}`+callBack),
		"fills":    replace(`condition="bpws:getVariableData\('tradeFullfilled'\) = false\(\)"`, `condition="true()"`),
		"side":     replace(`(name="setBuyOutput".*?)<from[^>]*buySell"/>`, `${1}<from expression="'Sell'"/>`),
		"symbol":   replace(`placeOrder/ns1:stockSymbol`, `placeOrder/ns1:currency`),
		"quantity": replace(`placeOrder/ns1:quantity`, `placeOrder/ns1:bidPrice`),
		"price":    replace(`<from variable="StockQuoteOutput".*?/>`, `<from variable="inputVariable" part="payload" query="/ns1:placeOrder/ns1:bidPrice"/>`),
	},
}, {
	contract: "trip", folder: "emmastac+BPEL2BIPtranslator/bpelPrograms-Travel_58", process: "Copy of Travel.bpel",
	bugs: map[string]edit{
		"answer":  replace(`<otherwise>.*?</otherwise>`, `<otherwise><terminate/></otherwise>`),
		"once":    replace(`<invoke name="invClient"(.*?/>)`, `${0}<invoke ${1}`),
		"compete": replace(`<flow>(.*)</flow>`, `<sequence>${1}</sequence>`),
		"class":   replace(`<from variable="EmployeeTravelStatusResponse".*?/>`, `<from expression="'First'"/>`),
		"flight":  replace(`part="flightData"`, `part="employee"`),
	},
}, {
	contract: "purchase", folder: "JoRDanCR1295+openesb-components/bp4-BluePrint4", process: "POService.bpel", partner: "InventoryService.bpel",
	// The process overwrites the price with a constant. Its test of the stock is a bare
	// path, which OpenESB takes to have the value of its node.
	published: []string{"price"},
	repairs: []edit{
		replace(`<copy>\s*<from>49.98.*?</copy>`, ``),
		replace(`:inventoryStatus</condition>`, `:inventoryStatus = 'true'</condition>`),
	},
	bugs: map[string]edit{
		"answer":    replace(`<if name="Decision">`, longWait+`${0}`),
		"stock":     {pattern: `<if name="checkAvailability"`, replacement: longWait + `${0}`, inPartner: true},
		"available": replace(`= 'true'</condition>`, `!= 'true'</condition>`),
		"hold":      replace(`T100S`, `T10S`),
		"receipt":   replace(`<reply name="cancelPO.Reply"`, `<exit/>${0}`),
		"closed":    replace(`(faultName="pos:cannotCompleteOrder">)(.*?)<exit.*?</exit>`, `${1}<correlations><correlation set="POConfirmationSet" initiate="yes"/></correlations>${2}`),
		"number":    replace(`<assign name="Assign_3">`, `${0}<copy><from>1</from><to>$$purchaseOrderRequest.purchaseOrder/ns2:orderId</to></copy>`),
		"reason":    replace(`<from>[^<]*inventoryStatusMessage</from>`, `<from>'refused'</from>`),
		"price":     replace(`<assign name="Assign_3">`, `${0}<copy><from>$$purchaseOrderRequest.purchaseOrder/ns2:price * 2</from><to>$$purchaseOrderRequest.purchaseOrder/ns2:price</to></copy>`),
	},
}}

// verify checks a copy of the process, after some edits.
func (c realContract) verify(t *testing.T, check func(*testing.T, string, pipeline.Options) report.Result, edits ...edit) report.Result {
	t.Helper()
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(corpus.Path(t, "bpel", "wild", c.folder))); err != nil {
		t.Fatal(err)
	}
	for _, e := range edits {
		path := filepath.Join(folder, c.process)
		if e.inPartner {
			path = filepath.Join(folder, c.partner)
		}
		filetest.Write(t, path, e.applied(t, filetest.Read(t, path)))
	}
	var options pipeline.Options
	options.Process.Contract = filetest.Write(t, filepath.Join(folder, "real.contract"), filetest.Read(t, filepath.Join("testdata", "real", c.contract+".contract")))
	if c.partner != "" {
		options.Compose = []string{filepath.Join(folder, c.partner)}
	}
	return check(t, filepath.Join(folder, c.process), options)
}

func termsThatAre(result report.Result, wanted func(report.Term) bool) (names []string) {
	for _, term := range result.Terms {
		if wanted(term) {
			names = append(names, term.Name)
		}
	}
	return names
}

func TestRealContracts(t *testing.T) {
	doubted := func(term report.Term) bool { return term.Verdict() != "holds" }
	for _, c := range realContracts {
		t.Run(c.contract, func(t *testing.T) {
			if got := termsThatAre(c.verify(t, verifyEveryWay), doubted); !slices.Equal(got, c.published) {
				t.Errorf("as published, %q do not hold, want %q", got, c.published)
			}
			repaired := c.verify(t, verifyOne, c.repairs...)
			if got := termsThatAre(repaired, doubted); got != nil || len(repaired.Terms) != len(c.bugs) {
				t.Fatalf("once repaired, %q of %d terms do not hold: %s", got, len(repaired.Terms), places(repaired))
			}
			for name, bug := range c.bugs {
				result := c.verify(t, verifyOne, append(slices.Clip(c.repairs), bug)...)
				if !slices.Contains(termsThatAre(result, report.Term.Broken), name) || result.Limit != "" {
					t.Errorf("%s is not broken by its bug; %q do not hold: %s", name, termsThatAre(result, doubted), places(result))
				}
			}
		})
	}
}
