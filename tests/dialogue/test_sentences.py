"""What a sentence is taken to mean, and what is refused."""

import json
import re
from collections import defaultdict
from pathlib import Path

import pytest

import fpplanner
from fpplanner.dialogue.sentences.clause import Reading
from fpplanner.dialogue.sentences.reading import read_sentence
from fpplanner.dialogue.sentences.words import scan, vocabulary
from fpplanner.session.saving import save_session
from tests.plans import grantee, sub_county

GRANTEE, DISTRICT = grantee(), fpplanner.load("example:district")
SETS = sorted((Path(__file__).parents[1] / "sentences").glob("*.tsv"))
STOCK_OUT = "stockout injectable from 2027-01 through 2027-03"


def read(text):
    return read_sentence(text, GRANTEE, ["base", "more staff"], lambda plan: 1.9e6)


@pytest.mark.parametrize(
    ("text", "commands"),
    [
        ("cut the budget by 30%", "budget -30%"),
        ("a donor gives us 50k just once", "funding +50,000 from 2027-01 through 2027-12"),
        (
            "a one-time gift of $40,000 from the Miller family in July 2029",
            'funding +80,000 named "Miller family" from 2029-07 through 2029-12',
        ),
        ("Gates gives $90K in total over 2028 and 2029", "funding +45,000 named Gates from 2028-01 through 2029-12"),
        (
            "of our 1.9 million, 600k is Title X and it ends in June 2028",
            'funding -600,000 named "Title X" from 2028-07',
        ),
        ("cut 10% evenly", "budget -10%; hours -10%"),
        ("suppose we have to live on three quarters of our budget", "budget -25%"),
        ("no pills in November, December and January", "stockout pill from 2027-11 through 2028-01"),
        (
            "we get only 60% of the implants that we need in March",
            "set methods.implant.in_stock = 60% from 2027-03 through 2027-03",
        ),
        ("close C until July", 'close "Clinic C" through 2027-06'),
        ("two CHWs per clinic", "workers 6"),
        ("what should I request to keep up with inflation?", "costs +? yearly"),
        ("all our costs including pay rise 4% a year", "costs +4% yearly"),
        ("a strike leaves us with a quarter of the staff in May and June", "hours -75% from 2027-05 through 2027-06"),
        ("in 2029 half of the Depo mothers self-inject", "self-injection 50% from 2029-01"),
        ("drop condoms and add the ring starting April 2028", "stop condom from 2028-04; offer ring from 2028-04"),
        ("commodities cost 10% more each year", "prices +10% yearly"),
        ("make a detailed write-up", "export .html"),
        ("three times as many women want the coil", "demand +200% for hormonal_iud"),
        ("ways of surviving on 1.2m a year", "cut 700,000"),
        ("fewer women are going to ask for pills", "demand -? for pill"),
        ("we'll be without pills during August 2028", "stockout pill from 2028-08 through 2028-08"),
        ("write a one-page request", "brief .docx"),
        ("what would radio buy?", "radio"),
        ("what would 40 community workers and self-injection add and cost?", "workers 40; self-injection"),
        ("how much more money do we need to keep up with inflation?", "costs +? yearly"),
        (
            "close C for three months and its patients go elsewhere",
            'close "Clinic C" from 2027-01 through 2027-03 send 100%',
        ),
        ("hire a nurse at 50%", "staff +0.5"),
        ("a nurse drops to 80%", "staff -0.2"),
        ("cut staff and hours by 10%", "hours -10%"),
        ("move both nurses from B to A", 'staff -2 at "Clinic B"; staff +2 at "Clinic A"'),
        ("a nurse is out in July", "staff -1 from 2027-07 through 2027-07"),
        ("close B effective Monday, March 1", 'close "Clinic B" from 2027-03'),
        (
            "cut the budget 10% in 2028 and 20% in 2029",
            "budget -10% from 2028-01 through 2028-12; budget -20% from 2029-01",
        ),
        ("24 outreach days in 2028", "mobile 2 from 2028-01 through 2028-12"),
        ("outreach once a quarter", "mobile 0.333"),
        ("factor in wage growth", "pay +? yearly"),
        (
            "demand for the three-month injection up by a third for 2027",
            "demand +33.3333% for injectable from 2027-01 through 2027-12",
        ),
        ("implant stockout 04/2028 - 07/2028", "stockout implant from 2028-04 through 2028-07"),
        ("every clinic except A loses 15% of its staff", 'hours -15% at "Clinic B"; hours -15% at "Clinic C"'),
        ("half the nurses are on strike in March and April", "hours -50% from 2027-03 through 2027-04"),
        (
            "everything except implants, IUDs and condoms is out of stock in July",
            "stockout pill from 2027-07 through 2027-07; stockout injectable from 2027-07 through 2027-07",
        ),
        ("we lose Title X (40% of our funding)", 'funding -760,000 named "Title X"'),
        ("cut annual costs by 10%", "costs -10%"),
        ("save this as a PDF", "brief .html"),
        ("save as Word", "brief .docx"),
        ("reimbursement drops 5%", "funding -5% named reimbursement"),
        ("add a half FTE at B", 'staff +0.5 at "Clinic B"'),
        (
            "close B and send 40% each to A and C",
            'close "Clinic B" send 40% to "Clinic A"; close "Clinic B" send 40% to "Clinic C"',
        ),
        ("close B over July", 'close "Clinic B" from 2027-07 through 2027-07'),
        ("level funding for 2028", "budget 1,900,000 from 2028-01 through 2028-12"),
        ("show cyp by year and clinic", "show cyp by year by agency"),
        ("raise salaries 4% annually for two years", "pay +4% yearly from 2027-01 through 2028-12"),
        ("our $500k grant is cut by 10%", "funding -50,000"),
        ("the grant is reduced from 500k to 400k", "funding -100,000"),
        ("how many nurses do I need", "show staffing"),
        ("raises of 2.5% annually", "pay +2.5% yearly"),
        ("3% COLA every July", "pay +3% yearly from 2027-07"),
        ("50 more implants a month", "demand women +50 for implant"),
        ("how do we double our clients", "reach +100% clients"),
        ("go from 20 to 60 CHWs", "workers 40"),
        ("increase outreach from 2 to 4 days a month", "mobile 2"),
        ("add an evening clinic", "hours +10%"),
        ("twelve-month supplies lower dropout 15%", "dropout -15%"),
        ("mobile days in the first quarter of calendar 2029", "mobile from 2029-01 through 2029-03"),
        ("save as xlsx", "export .xlsx"),
        ("list the options for a 10% cut in order", "cut 10%"),
        ("all clinics work half days for December", "hours -50% from 2027-12 through 2027-12"),
        ("radio campaign, $36,000, 2028", "radio 3,000 from 2028-01 through 2028-12"),
        ("population 2% a year and salaries 5% a year", "growth +2%; pay +5% yearly"),
        ("Marisol proposes 6 CHWs", "workers 6"),
        ("the health center across town is closing so expect 18% more demand", "demand +18%"),
        ("is 7,000 CYP achievable by 2029", "reach 7,000 cyp by 2029-12"),
        ("losing Title X costs us 400k", 'funding -400,000 named "Title X"'),
        ("we could lose up to 500k", "budget 1,400,000"),
        ("demand could fall up to 30%", "demand -30%"),
        ("a donor cuts 20%", "funding -20% named donor"),
        ("reduce 12-month discontinuation by 25%", "dropout -25%"),
        ("cut 200k from the 2028 budget", "budget 1,700,000 from 2028-01 through 2028-12"),
        ("inflation is 6% in 2028", "costs +6% from 2028-01"),
        ("inflation falls to 2%", "costs +2% yearly"),
        ("population growth slows to 1%", "growth +1%"),
        ("cut pay 5% since we lose Title X", "pay -5%"),
        ("cut the budget by 10% in 2028 and another 10% in 2029", "budget -10% from 2028-01; budget -10% from 2029-01"),
        ("we have a 250k deficit", "cut 250,000"),
        ("we get a 300k grant over three years", "funding +100,000 from 2027-01 through 2029-12"),
        ("we lose half of our 600k Title X grant", 'funding -300,000 named "Title X"'),
        ("we get half of our Title X money", 'funding -50% named "Title X"'),
        ("our 300k grant shrinks to 200k", "funding -100,000"),
        ("the state cuts our 300k grant by 100k", "funding -100,000 named state"),
        ("we lose Title X and Medicaid", 'funding ends named "Title X"; funding ends named Medicaid'),
        (
            "we lose Title X in April and get it back in October",
            'funding ends named "Title X" from 2027-04 through 2027-09',
        ),
        ("spend no more than 1.7M", "budget 1,700,000"),
        ("how many clients can we serve with 1.5M", "budget 1,500,000"),
        ("how many clients do we lose with a 10% cut", "budget -10%"),
        ("the budget stays flat while prices rise 4% a year", "budget 1,900,000; costs +4% pay stays yearly"),
        ("cut the budget by 50k a quarter", "budget 1,700,000"),
        ("we pay 10% more for supplies", "prices +10%"),
        ("demand is 80% of normal", "demand -20%"),
        ("demand falls 30% in March and recovers in June", "demand -30% from 2027-03 through 2027-05"),
        ("double our clients by 2029", "reach +100% clients by 2029-12"),
        ("increase clients by 800 by 2028", "reach +800 clients by 2028-12"),
        ("hire a nurse from July 1 2027 to July 1 2028", "staff +1 from 2027-07 through 2028-06"),
        (
            "merge all the clinics into A",
            'close "Clinic B" send 100% to "Clinic A"; close "Clinic C" send 100% to "Clinic A"',
        ),
        ("keep only A open", 'close "Clinic B"; close "Clinic C"'),
        ("close B and send some patients to A", 'close "Clinic B" to "Clinic A"'),
        ("close B and A takes half", 'close "Clinic B" send 50% to "Clinic A"'),
        ("close B and lay off the staff", 'close "Clinic B"'),
        ("close B in March and C in September", 'close "Clinic B" from 2027-03; close "Clinic C" from 2027-09'),
        ("all Depo users self-inject", "self-injection 100%"),
        ("offer self-injection to all Depo users", "self-injection"),
        ("PPFP for all deliveries", "postpartum 100%"),
        ("counsel every new mother", "postpartum 100%"),
        ("both nurses at C leave", 'staff -2 at "Clinic C"'),
        ("half day on Fridays", "hours -10%"),
        ("Depo runs out in March for good", "stop injectable from 2027-03"),
        ("no Depo in 2028", "stockout injectable from 2028-01 through 2028-12"),
        ("no implants next year", "stockout implant from 2027-01 through 2027-12"),
        ("cut 2 positions", "staff -2"),
        ("hire a nurse 2 days a week", "staff +0.4"),
        ("open Saturdays twice a month", "hours +9.23077%"),
        ("close at noon on Fridays", "hours -10%"),
        ("close an hour early", "hours -12.5%"),
        ("Depo shipment is delayed by two months", "stockout injectable from 2027-01 through 2027-02"),
        ("stop buying Depo", "stop injectable"),
        ("mobile van every other week", "mobile 2.17"),
        ("mobile clinic on Saturdays", "mobile 4.33"),
        ("4 outreaches a month with 50 clients each", "mobile 4 each 50"),
        ("radio ads $1,200 a week", "radio 5,200"),
        ("recruit 5 CHVs with a stipend of 2,500", "workers 5 cost 2,500"),
        ("the nurse at B is out for 12 weeks", 'staff -1 at "Clinic B" through 2027-03'),
        ("open a new clinic with 50 new patients a month", 'open named "new clinic" new 50'),
        ("open a new clinic for $300,000 a year", 'open named "new clinic" cost 25,000'),
        ("how much would we save by closing Clinic B", 'close "Clinic B"'),
        ("which clinic should we close", "cut"),
        ("show returning clients", "show revisits"),
        ("how many IUDs will we insert in 2028", "show insertions hormonal_iud in 2028"),
        ("open every other Saturday", "hours +10.0154%"),
        ("open Clinic B Monday to Thursday", 'hours -20% at "Clinic B"'),
        ("Clinic B has a vacancy for 4 months", 'staff -1 at "Clinic B" through 2027-04'),
        ("we lose Clinic B in July", 'close "Clinic B" from 2027-07'),
        ("budget drops to a million and a half", "budget 1,500,000"),
        ("Title X is frozen until July", 'funding ends named "Title X" through 2027-06'),
        ("increase the budget by 3% annually", "budget +3% from 2028-01; budget +3% from 2029-01"),
        ("state funding is cut in half", "funding -50% named state"),
        ("Depo is out until June", "stockout injectable from 2027-01 through 2027-05"),
        ("go to a four day week", "hours -20%"),
        ("suppose we are open Saturdays", "hours +20%"),
        ("close on Saturdays", "hours -16.6667%"),
        ("close C and move staff to A", 'close "Clinic C" to "Clinic A" staff move'),
        ("50 more new patients a month at A", 'demand women +50 at "Clinic A"'),
        ("dropout falls from 40% to 30%", "dropout -25%"),
        ("salaries rise 3% in 2028 and 4% in 2029", "pay +3% from 2028-01; pay +4% from 2029-01"),
        ("add the ring and the patch", "offer ring; offer patch"),
        ("double our clients in three years", "reach +100% clients by 2029-12"),
        ("PPFP for 1200 mothers a year", "postpartum 100"),
        ("budget 500k per quarter", "budget 2,000,000"),
        ("the Lakeside Health Fund adds $60k a year", 'funding +60,000 named "Lakeside Health Fund"'),
        ("I want to set a CYP goal", "reach cyp"),
        ("best way to get down to 1.5M a year", "cut 400,000"),
        ("close C on Fridays to save money", 'hours -20% at "Clinic C"'),
        (
            "radio for 2028 plus 3 mobile days a month that year",
            "radio from 2028-01 through 2028-12; mobile 3 from 2028-01 through 2028-12",
        ),
        ("demand drops a quarter in the last half of 2027", "demand -25% from 2027-07 through 2027-12"),
        ("offer the ring at $40 a piece", "offer ring price 40"),
        ("make the report and the workbook", "export .html; export .xlsx"),
        ("let patients at A and C self inject", 'self-injection at "Clinic A"; self-injection at "Clinic C"'),
        (
            "hire a nurse at A and another at B starting in June",
            'staff +1 at "Clinic A" from 2027-06; staff +1 at "Clinic B" from 2027-06',
        ),
        ("add 2 nurses at A and 3 at B", 'staff +2 at "Clinic A"; staff +3 at "Clinic B"'),
        ("add a nurse at A and drop one at B", 'staff +1 at "Clinic A"; staff -1 at "Clinic B"'),
        ("salaries up 4% and supply prices 6%", "pay +4%; prices +6%"),
        ("raise implant prices 10% and IUDs 5%", "prices +10% for implant; prices +5% for hormonal_iud"),
        ("show clients by clinic and stop offering condoms", "show clients by agency; stop condom"),
        ("mcpr and one pager", "show share_protected; brief .docx"),
        ("Clinic A closes an hour earlier", 'hours -12.5% at "Clinic A"'),
        ("open two hours later", "hours -25%"),
        ("women stay on the pill longer, dropout 15% lower", "dropout -15% for pill"),
        ("open two new clinics", 'open named "new clinic 1"; open named "new clinic 2"'),
        ("budjet -30%", "budget -30%"),
        ("pills run out in August and are back at the start of November", "stockout pill from 2027-08 through 2027-10"),
        ("cut hours 10% form sept 2028", "hours -10% from 2028-09"),
        ("A loses a nurse", 'staff -1 at "Clinic A"'),
        ("A loss of two nurses", "staff -2"),
        ("cut hours 20% at a", 'hours -20% at "Clinic A"'),
        ("hire a nurse at ClinicB", 'staff +1 at "Clinic B"'),
        ("keep Clinic A open an hour later", 'hours +12.5% at "Clinic A"'),
        ("pay rises 3% in each of the next three years", "pay +3% yearly"),
        ("a foundation gives 50k this year", "funding +50,000 named foundation from 2027-01 through 2027-12"),
        ("close C in June 2028 and lay off a nurse in July", 'close "Clinic C" from 2028-06; staff -1 from 2028-07'),
        ("in 2028 cut the budget 10% in July", "budget -10% from 2028-07"),
        ("hire a half-time nurse for $45,000 a year", "staff +0.5 cost 7,500"),
        ("try a community health worker at A", 'workers 1 at "Clinic A"'),
        ("start a CHW program", "workers"),
        ("stock on hand for implants", "supplies implant"),
        ("where does the jump in 2029 costs come from?", "why cost 2029"),
        ("prices of supplies rise 7% just once, in July 2028", "prices +7% from 2028-07"),
        ("we only get $1.6M in 2028", "budget 1,600,000 from 2028-01 through 2028-12"),
        ("the budget rises to $2.1M in 2028", "budget 2,100,000 from 2028-01"),
        ("take a fifth off the budget for the last two years of the plan", "budget -20% from 2028-01 through 2029-12"),
        (
            "close C in July 2028 and add a nurse at A the same month",
            'close "Clinic C" from 2028-07; staff +1 at "Clinic A" from 2028-07',
        ),
        ("show visits and tell me why they change in 2029", "show visits; why visits 2029"),
        ("how do I enter a stockout", "help stockout"),
        ("Medicaid pays 10% less from July", "funding -10% named Medicaid from 2027-07"),
        ("safest way to get by on 80% of our money", "cut 20%"),
        ("put the patch on the list of methods", "offer patch"),
        ("pay up 3% a year and prices 6%", "pay +3% yearly; costs +6% pay stays yearly"),
        ("raise pay 3% in 2028 and another 3% in 2029", "pay +3% from 2028-01; pay +3% from 2029-01"),
        ("budget down 10% and no Depo for 3 months", f"budget -10%; {STOCK_OUT}"),
        ("hire a nurse at A and open Saturdays there", 'staff +1 at "Clinic A"; hours +20% at "Clinic A"'),
        ("open 5 days a week instead of 4 at C", 'hours +25% at "Clinic C"'),
        ("we will get 1.6 million instead of 1.9", "budget 1,600,000"),
        ("Title X drops from 700k to 500k", 'funding -200,000 named "Title X"'),
        ("a postpartum package reaching 40% of births", "postpartum 40%"),
        ("cut the budget 5% for FY28", "budget -5% from 2028-01 through 2028-12"),
        ("Clinic A can see 450 visits a month", 'set agencies."Clinic A".capacity.visits = 450'),
        ("dropout of pills become half", "dropout -50% for pill"),
        ("hire a nurse starting March 15", "staff +1 from 2027-03"),
        ("hire a nurse on 15 March", "staff +1 from 2027-03"),
        ("hire a nurse in mid-March", "staff +1 from 2027-03"),
        ("hire a .5 FTE nurse", "staff +0.5"),
        ("hire a third nurse", "staff +1"),
        ("cut the budget by 1/4", "budget -25%"),
        ("close Clinic C just in August", 'close "Clinic C" from 2027-08 through 2027-08'),
        ("close C until July 1", 'close "Clinic C" through 2027-06'),
        ("add a nurse and raise pay 3%", "staff +1; pay +3%"),
        ("cut staff from 4 to 3", "staff -1 of 4"),
        ("follow-up calls reduce dropout by 20%", "dropout -20%"),
        ("pregnancies averted over the three years", "show unintended_pregnancies_averted"),
        (
            "close C and send 70% of its patients to A and the rest to B",
            'close "Clinic C" send 70% to "Clinic A"; close "Clinic C" send 30% to "Clinic B"',
        ),
        (
            "close C and send its patients to A and hire a nurse at A",
            'close "Clinic C" send 100% to "Clinic A"; staff +1 at "Clinic A"',
        ),
        ("close Clinic C by the end of 2028", 'close "Clinic C" from 2029-01'),
        ("open Saturdays and close Mondays", "hours +20%; hours -20%"),
        ("reach 6000 clients by the start of 2029", "reach 6,000 clients by 2028-12"),
        ("no implants until the beginning of June", "stockout implant from 2027-01 through 2027-05"),
        ("no pills from October 2028 until the end of the year", "stockout pill from 2028-10 through 2028-12"),
        ("what is our mCPR at the end of 2029", "show share_protected"),
        ("set the 2028 budget at $2,050,000", "budget 2,050,000 from 2028-01 through 2028-12"),
        ("recruit a nurse from next July, 2027", "staff +1 from 2027-07"),
        ("everything gets 10% dearer", "costs +10%"),
        ("call this one Plan B", "keep Plan B"),
        ("why do new patients go down after 2027", "why new_patients 2028"),
        ("write up the whole report", "export .html"),
        ("add 5 evening hours per week at Clinic B", 'hours +12.5% at "Clinic B"'),
        ("offer the postpartum package until the end of 2028", "postpartum through 2028-12"),
        ("we receive 80% of our budget", "budget -20%"),
        ("Clinic A loses a nurse and cuts hours by 20%", 'staff -1 at "Clinic A"; hours -20% at "Clinic A"'),
        ("close Clinic B for renovations in Q2 2028", 'close "Clinic B" from 2028-04 through 2028-06'),
        ("demand falls 30% in December because of the holidays", "demand -30% from 2027-12 through 2027-12"),
        ("self-injection for a quarter of Depo users", "self-injection 25%"),
        ("Title X ends on April 1", 'funding ends named "Title X" from 2027-04'),
        ("hire a nurse 18 months from now", "staff +1 from 2028-07"),
        ("knock two hours off each working day", "hours -25%"),
        ("halve the money for the last six months of the plan", "budget -50% from 2029-07 through 2029-12"),
        ("how many women are on the implant", "show actives implant"),
        ("we lose 2 of our 12 nurses", "staff -2 of 12"),
        ("run a van 4 days a month at $1,500 a day", "mobile 4 cost 1,500"),
        ("pay falls 5% for the calendar year 2028", "pay -5% from 2028-01 through 2028-12"),
        ("Hewlett funding ends after 2028 ($200k/yr)", "funding -200,000 named Hewlett from 2029-01"),
        ("why is CYP different in 2029 than in 2027", "why cyp"),
        ("radio q4 2028", "radio from 2028-10 through 2028-12"),
        ("what will each CYP cost us", "show cost_per_cyp"),
        ("how could we raise CYP by a fifth", "reach +20% cyp"),
        ("We promised the funder 5,500 clients in 2028, how do we get there?", "reach 5,500 clients by 2028-12"),
        ("budget down 10% effective 4/1/28", "budget -10% from 2028-04"),
        ("lay off a nurse on 6/30/2029", "staff -1 from 2029-07"),
        ("budget for a radio campaign in Q4 2027", "radio from 2027-10 through 2027-12"),
        ("launch a radio campaign in Q4 2027", "radio from 2027-10"),
        ("fund a 10% raise", "pay +10%"),
        ("if funding falls to $1.5M, what should we cut first", "cut 400,000"),
        (
            "Title X, $1.2M a year of our budget, stops after March 2027",
            'funding -1,200,000 named "Title X" from 2027-04',
        ),
        ("3% raises every year", "pay +3% yearly"),
        ("an annual increment of four percent", "pay +4% yearly"),
        ("the county raises our budget by 10%", "budget +10%"),
        ("commodity prices up 12% in 2028, one off", "prices +12% from 2028-01"),
        ("add 3 part-time nurses", "staff +1.5"),
        ("early implant removals up 10%", "dropout +10% for implant"),
        ("Depo is out at C in Dec 2027", "stockout injectable at Clinic C from 2027-12 through 2027-12"),
        ("how many pregnancies shall we prevent", "show unintended_pregnancies_averted"),
        ("try self-injection for 12 months from April", "self-injection from 2027-04 through 2028-03"),
        ("add seventeen nurses", "staff +17"),
        ("two hundred and fifty thousand off the budget", "budget 1,650,000"),
        ("cut the budget 10% all through 2028", "budget -10% from 2028-01 through 2028-12"),
        ("budget drops 10% from 3/2028", "budget -10% from 2028-03"),
        ("Depo runs out on May 1 and is back on August 1", "stockout injectable from 2027-05 through 2027-07"),
        ("reduce hours from 40 to 32 at clinic A", 'hours -20% at "Clinic A"'),
        ("cut hours 20% at A and B", 'hours -20% at "Clinic A"; hours -20% at "Clinic B"'),
        ("cut hours 10% at every clinic except A", 'hours -10% at "Clinic B"; hours -10% at "Clinic C"'),
        ("Cut the budget by 10% because the grant is smaller", "budget -10%"),
        ("Clinic B is struggling, so add a nurse", 'staff +1 at "Clinic B"'),
        ("could the cost be way off", "uncertainty cost"),
        ("how much depo to oder", "orders injectable"),
        ("reduce the budget to 70%", "budget -30%"),
        ("take $75,000 off the budget from July", "budget 1,825,000 from 2027-07"),
        ("cut the budget for 2028 by a fifth", "budget -20% from 2028-01 through 2028-12"),
        ("lose Title X funding", 'funding ends named "Title X"'),
        ("our USAID grant of 300k a year ends in June 2028", "funding -300,000 named USAID from 2028-07"),
        ("what is the least harmful way to take the cut", "cut"),
        ("how do we absorb a quarter less money", "cut 25%"),
        ("3 month injectable stockout", STOCK_OUT),
        ("stock-out of injectables for 3 months", STOCK_OUT),
        ("we run out of Depo for a quarter", STOCK_OUT),
        ("no Nexplanon at B from March to May 2028", "stockout implant at Clinic B from 2028-03 through 2028-05"),
        ("what if we add 40 CHWs giving injectables", "workers 40 giving injectable"),
        ("add twenty five community health workers", "workers 25"),
        ("add self-injection", "self-injection"),
        ("introduce PPFP next year", "postpartum from 2027-01"),
        ("mobile outreach twice a month", "mobile 2"),
        ("run radio spots for six months starting March 2028", "radio from 2028-03 through 2028-08"),
        ("add 2 nurses", "staff +2"),
        ("Clinic C loses a nurse in October", 'staff -1 at "Clinic C" from 2027-10'),
        ("one more nurse in each clinic", 'staff +1 at "Clinic A"; staff +1 at "Clinic B"; staff +1 at "Clinic C"'),
        ("open Saturdays at clinic A", 'hours +20% at "Clinic A"'),
        ("close on Fridays", "hours -20%"),
        ("what if dropout halves", "dropout -50%"),
        ("improve pill dropout by a tenth", "dropout -10% for pill"),
        ("increase implants by 20%", "demand +20% for implant"),
        ("population grows 3% a year", "growth +3%"),
        ("implant price doubles", "prices +100% for implant"),
        ("raise salaries 4% a year", "pay +4% yearly"),
        ("5% inflation", "costs +5% yearly"),
        ("stop offering condoms", "stop condom"),
        ("start carrying Paragard", "offer iud"),
        ("close clinic B in July", 'close "Clinic B" from 2027-07'),
        ("send half of clinic B's patients to clinic A", 'close "Clinic B" send 50% to "Clinic A"'),
        (
            "close C and split its patients between A and B",
            'close "Clinic C" send 50% to "Clinic A"; close "Clinic C" send 50% to "Clinic B"',
        ),
        (
            "close Clinic C and send its patients to Clinic A and Clinic B",
            'close "Clinic C" send 50% to "Clinic A"; close "Clinic C" send 50% to "Clinic B"',
        ),
        ("interest in the shot falls by half", "demand -50% for injectable"),
        ("Clinic A shuts on July 1, 2029", 'close "Clinic A" from 2029-07'),
        ("close clinic B and clinic C", 'close "Clinic B"; close "Clinic C"'),
        ("move a nurse from Clinic A to Clinic C", 'staff -1 at "Clinic A"; staff +1 at "Clinic C"'),
        ("we lose 20% of our funding from April 2028", 'funding -380,000 named "all sources" from 2028-04'),
        ("how much money do I need to ask for next year", "show cost in 2027"),
        ("run a radio campaign for 6 months costing $60,000", "radio 10,000 through 2027-06"),
        ("open a new clinic called Eastside in 2028", "open named Eastside from 2028-01"),
        ("what does it take to reach 6,000 clients", "reach 6,000 clients"),
        ("why are actives rising so fast", "why actives"),
        ("how many injectables do I need to order", "orders injectable"),
        ("make a one page summary for my board", "brief .docx"),
        ("give me a PDF for the board", "brief .html"),
        ("women turned away per quarter", "show refused by quarter"),
        ("what's the mCPR each year", "show share_protected by year"),
        ("graph encounters per clinic", "plot visits by agency"),
        ("set the wastage of pills to 10%", "set methods.pill.wastage = 10%"),
        ("switch to more staff", "use more staff"),
        ("save this as Big Cut", "keep Big Cut"),
        ("add 2 nurses and raise pay by 10%", "staff +2; pay +10%"),
        ("liletta stockout q3 2028", "stockout hormonal_iud from 2028-07 through 2028-09"),
        ("no condoms for the first half of 2029", "stockout condom from 2029-01 through 2029-06"),
        ("pills out jan-mar 2028", "stockout pill from 2028-01 through 2028-03"),
        ("between May and October 2028, four outreach days a month", "mobile 4 from 2028-05 through 2028-10"),
        ("two nurses retire at the end of June 2028", "staff -2 from 2028-07"),
        ("our $600k Title X grant ends March 31, 2028", 'funding -600,000 named "Title X" from 2028-04'),
        ("add half an FTE clinician at clinic C", 'staff +0.5 at "Clinic C"'),
        ("give everyone a 4% raise in mid-2028", "pay +4% from 2028-07"),
        ("add a grant of one and a half million", "funding +1,500,000"),
        ("reduce dropout among Depo users by a tenth", "dropout -10% for injectable"),
        ("hire 5 nurses and start radio, both from 2028", "staff +5 from 2028-01; radio from 2028-01"),
        ("raise the budget 8% and show users by year", "budget +8%; show actives by year"),
        ("offer Paragard at clinic A", 'offer iud at "Clinic A"'),
        ("halve budget 2029 only", "budget -50% from 2029-01 through 2029-12"),
        ("outreach 5 days a month 2028 only", "mobile 5 from 2028-01 through 2028-12"),
        ("unfpa 3m/yr starts jul '27", "funding +3,000,000 named unfpa from 2027-07"),
        ("usaid 600k a yr ends dec 2027", "funding -600,000 named usaid from 2028-01"),
        ("a Hartwell Foundation grant of $120,000 starts", 'funding +120,000 named "Hartwell Foundation"'),
        ("no pills for the last two months of 2028", "stockout pill from 2028-11 through 2028-12"),
        ("Clinic B is crowded, so please add a nurse", 'staff +1 at "Clinic B"'),
        ("lower the price of pills 20%, since we have a new contract", "prices -20% for pill"),
        ("Clinic C opens only four days a week", 'hours -20% at "Clinic C"'),
        ("how many more women would we serve if dropout fell 10%", "dropout -10%"),
        ("add 1 nurse and 3 outreach days a month from July", "staff +1 from 2027-07; mobile 3 from 2027-07"),
        ("Clinic B gets a half-time nurse", 'staff +0.5 at "Clinic B"'),
        ("Clinic A open 50 hours a week", 'hours +25% at "Clinic A"'),
        ("implants out of stock May to September 2027", "stockout implant from 2027-05 through 2027-09"),
        ("we may lose 2 nurses", "staff -2"),
        (
            "Our funding is $700,000 from Title X, $900,000 from Medicaid and the rest from fees",
            "sources Title X 700,000; Medicaid 900,000; fees the rest",
        ),
        ("write a one-page request for more staff", "brief more staff"),
        ("rename the plan to Kilifi North", "set title = Kilifi North"),
        ("what happens to CYP if demand falls 10%", "demand -10%"),
        ("cut the budget by up to 10%", "budget -10%"),
        ("budget down 10% in the first year", "budget -10% from 2027-01 through 2027-12"),
        ("a one-off grant of 200k in 2028", "funding +200,000 from 2028-01 through 2028-12"),
        (
            "state grant 90k yearly, start jan 2028 end june 2029",
            "funding +90,000 named state from 2028-01 through 2029-06",
        ),
        ("everybody gets a 3 percent raise each year", "pay +3% yearly"),
        ("add a nurse and 2 doctors", "staff +3"),
        ("number of women increases 3% each year", "growth +3%"),
        (
            "no pills at B and C in May",
            "stockout pill at Clinic B from 2027-05 through 2027-05; stockout pill at Clinic C from 2027-05 through 2027-05",
        ),
        ("when do implants run out", "orders implant"),
        ("radio through the first quarter of 2028", "radio through 2028-03"),
        ("close Clinic C and keep this as two clinics", 'close "Clinic C"; keep two clinics'),
        ("let two nurses go", "staff -2"),
        ("open Thursday evenings", "hours +10%"),
        ("aim for 800 more clients", "reach +800 clients"),
        ("Depo out 6 weeks starting Feb 2028", "stockout injectable from 2028-02 for 6 weeks"),
        ("no pills from July for the rest of 2028", "stockout pill from 2028-07 through 2028-12"),
        ("dropout gets 10% worse", "dropout +10%"),
        ("keep this as Lean and go back to the original", "keep Lean; use base"),
        (
            "If we shut Clinic B in July and 60% of its patients go to A, where does that leave us?",
            'close "Clinic B" from 2027-07 send 60% to "Clinic A"',
        ),
        ("Hire a nurse at A and see if it helps", 'staff +1 at "Clinic A"'),
        ("wages up 3% a year, prices up 2% a year", "pay +3% yearly; costs +2% pay stays yearly"),
        ("prices rise 5% a year", "costs +5% pay stays yearly"),
        ("pay and prices rise 5% a year", "costs +5% yearly"),
        ("what share of women are protected", "show share_protected"),
        ("hire a nurse at A and extend its hours 10%", 'staff +1 at "Clinic A"; hours +10% at "Clinic A"'),
        ("open a new clinic like Clinic C", 'open named "new clinic" like "Clinic C"'),
        ("start over", "use base"),
        ("double the budget in the final year", "budget +100% from 2029-01"),
        ("spend $60,000 a year on radio adverts", "radio 5,000"),
        ("budget down 10% for the rest of the year from July", "budget -10% from 2027-07 through 2027-12"),
        ("add a nurse six months into the plan", "staff +1 from 2027-07"),
        ("add a nurse starting in six months", "staff +1 from 2027-07"),
        ("add a nurse starting six months from now", "staff +1 from 2027-07"),
        ("add a nurse halfway through the plan", "staff +1 from 2028-07"),
        ("add a nurse in the first six months", "staff +1 through 2027-06"),
        ("start six months of radio in July", "radio from 2027-07 through 2027-12"),
        ("radio for a year and a half", "radio through 2028-06"),
        ("all costs except wages rise 5% a year", "costs +5% pay stays yearly"),
        ("budget down 6% for 2028 on", "budget -6% from 2028-01"),
        ("budget down 6% for 2028 and beyond", "budget -6% from 2028-01"),
        ("open a clinic and get 15 CHVs", 'open named "new clinic"; workers 15'),
        ("save and export to excel", "save; export .xlsx"),
        ("scratch that and keep this as Lean", "undo; keep Lean"),
        ("save this as more nurses and radio", "keep more nurses and radio"),
        ("budget is 1.4 million a year and try radio spots", "budget 1,400,000; radio"),
        ("no pills in October and November and show me cyp", "stockout pill from 2027-10 through 2027-11; show cyp"),
        ("where does mCPR end up", "show share_protected"),
        ("start self-injection in April and radio in July", "self-injection from 2027-04; radio from 2027-07"),
        ("launch postpartum care and radio in March 2028", "postpartum from 2028-03; radio from 2028-03"),
        ('Call this one "lean budget" and keep it', 'keep "lean budget"'),
        ("who would we lose if we close clinic B", 'close "Clinic B"'),
        ("Clinic C stops opening on Fridays", 'hours -20% at "Clinic C"'),
        ("Clinic A is shut the whole month of August 2028", 'close "Clinic A" from 2028-08 through 2028-08'),
        ("mobile outreach 12 days a quarter", "mobile 4"),
    ],
)
def test_what_a_sentence_means(text, commands):
    assert "; ".join(read(text).commands) == commands


@pytest.mark.parametrize(
    ("text", "doubt", "nearest"),
    [
        ("don't close clinic B", "don't", 'close "Clinic B"'),
        ("close clinic D in June", '"D"', 'close "Clinic A"'),
        ("add 2 nurses at the Eastside clinic", "Eastside", "staff +2"),
        ("cut the budget by 20", "a percentage or an amount", "budget -20%"),
        ("the budget is 30%", "more or less", "budget +30%"),
        ("what about a budget of $75,000", "the whole budget, or a change", "budget 1,825,000"),
        ("cut the travel budget by 10%", "travel", "budget -10%"),
        ("raise demand 10% among teenagers", "among", "demand +10%"),
        ("the patch runs out", "has no patch", "stockout pill"),
        ("we ran out of depo last March", "the past", "stockout injectable"),
        ("pill dropout down 5 percentage points", "in points", "dropout -10% for pill"),
        ("cut pay 5% and add radio in 2028", "for both", "pay -5% from 2028-01; radio from 2028-01"),
        ("depo demand up 20% adolescents only", "adolescents", "demand +20% for injectable"),
        ("add 2 nurses jan 28", '"28"', "staff +2 from 2028-01"),
        ("funding down 5% a year", "each year", "budget -5% from 2028-01; budget -5% from 2029-01"),
        ("I have 1,800 DMPA doses and 900 implants in stock", "method by method", "stock"),
        ("population rises 10%", "each year, or once", "growth +10%"),
        ("increase outreach calls by 50%", "no outreach", "add outreach"),
        ("there shall be no stock-out of pills", "no stock out", "stockout pill"),
        ("the 30% budget cut is off the table", "off the table", "budget -30%"),
        ("has the budget been cut by 10%", "a yes or a no", "budget -10%"),
        ("cut the budget by more than 10%", "a range", "budget -10%"),
        ("we almost closed clinic B", "almost", 'close "Clinic B"'),
        ("close clinic B temporarily", "needs its months", 'close "Clinic B"'),
        ("pay rises 10% over three years", "by steps", "pay +10% through 2029-12"),
        ("UNFPA gives $600,000 for two years", "or a rate", "funding +600,000 named UNFPA through 2028-12"),
        ("Title X is $600,000 a year", "a source that you have", "sources Title X 600,000; others the rest"),
        ("40 CHWs for 48000 a year", "for each of them", "workers 40 cost 100"),
        ("we have 40 CHWs", "workers that you have", "workers 40"),
        ("train 10 nurses", "adds no staff", "dropout -10%"),
        ("merge A and B", "Which one closes", 'close "Clinic B" send 100% to "Clinic A"'),
        ("10% more visits", "room for them", "demand +10%"),
        ("give staff a 4% increase", "their pay, or their number", "pay +4%"),
        ("40 CHWs serving 400 women a month", "for all of the workers", "workers 40 each 10"),
        ("keep Clinic A open two more hours", "a day, or a week", 'hours +25% at "Clinic A"'),
        ("lower the budget to 10%", "several ways", "budget -10%"),
        ("add a nurse and open Saturdays at B", "The place", 'staff +1 at "Clinic B"; hours +20% at "Clinic B"'),
        ("close B in July and add radio", "The date", 'close "Clinic B" from 2027-07; radio from 2027-07'),
        ("Nexplanon goes up 8% every year", "demand or its price", "prices +8% for implant yearly"),
        ("roll out Sayana Press", "by the woman herself", "self-injection"),
        ("the budget wasnt cut by 10%", "wasnt", "budget -10%"),
        ("hire 2 stuff", '"stuff"', "staff +2"),
        ("demand up 10% for women over 30", "a range", "demand +10%"),
        ("1.9 million looks about right", '"right"', "budget 1,900,000"),
        ("budget drops 10% from 4/3/2028", "4/3/2028", "budget -10%"),
        ("budget down 10% in 2028/29", "2028/29", "budget -10%"),
        ("if the board agrees, add 2 nurses", "no conditions", "staff +2"),
        ("Which of my nurses should I fire?", "asks for advice", "staff -1"),
        (
            "In March 2028, no pills and add 2 nurses",
            "Both could end",
            "stockout pill from 2028-03 through 2028-03; staff +2 from 2028-03",
        ),
        ("add a nurse at A and cut its budget 10%", "the whole program", 'staff +1 at "Clinic A"; budget -10%'),
        ("what happens without condoms?", "not understood", "stop condom"),
        ("save as Lean and add 2 nurses", "all be its name", "keep Lean; staff +2"),
        ("dropout goes down by 20%, users by method for 2029", "second half", "dropout -20%"),
        ("hours fall 10% in Q3", "for those months", "hours -10% from 2027-07 through 2027-09"),
        ("Cut the budget 10% in the second half of 2027", "from then on", "budget -10% from 2027-07"),
        ("wages up 3% a year, costs up 2% a year", "move twice", "pay +3% yearly; costs +2% yearly pay stays"),
    ],
)
def test_a_doubt_gets_the_nearest_readings_and_no_action(text, doubt, nearest):
    reading = read(text)
    assert (reading.commands, doubt in reading.doubt, nearest in reading.suggestions) == ([], True, True), reading


@pytest.mark.parametrize(
    "text",
    [
        "we asked for $2.2M but got $1.7M",
        "budget between 1.5M and 1.7M",
        "no pills in March and May",
        "injectables run out every December",
        "implants gain 15% of injectable users",
        "pill dropout doubles while injectable dropout stays the same",
        "UNFPA takes over the $300,000 from USAID in 2028",
        "best way to cut 15%, leaving staff alone",
        "send some of clinic B's patients to clinic A",
        "the next district hired 30 community health workers",
        "Clinic B opens mornings only",
        "only 2 nurses left",
        "stop removing implants",
        "inflation doubles",
        "2 vans",
        "how many community health workers to reach 6,000 clients",
        "how many clients self-inject in 2028",
        "70% stay with clinic injections, the rest self-inject",
        "one outreach day every two months",
        "phase out injectables over two years",
        "nurses get $50 more a month",
        "show the drop in implant clients",
        "reach 6,000 clients on the same budget",
        "radio until 2028, then outreach",
        "undo the first change",
        "lose all funding",
        "cut pills to implants",
        "close B after A",
        "add a nurse from Jan 28",
        "hire a nurse starting 7/1",
        "budget cut from 1/4",
        "lay off 3 nurses and 20 CHWs",
        "stop pills and self-injection",
        "our $200k grant is on hold",
        "CHWs are on strike",
        "half of pill users drop out",
        "half the staff get a raise",
        "hold 12 outreaches from March to June",
        "close Clinic C for 3 days a month",
        "close Clinic C every afternoon",
        "Depo price up 10% and implants up 20%",
        "we give the county $200,000",
        "budget falls 100k every year",
        "cut $100,000 from the Q3 budget",
        "a $50,000 donation in December",
        "hold the 2029 budget at the 2028 level",
        "if we only get 1.3m what should go first",
        "shift 10% of Clinic A's patients to Clinic B",
        "close Clinic B, lose 20% of patients and send the rest to A",
        "our supplier delivers late",
        "open Clinic B Tuesday to Thursday",
        "Clinic C is open Tuesdays and Thursdays",
        "raise pay 3% in both 2028 and 2029",
        "spend 50k on advertising",
        "increase CYP by 10% every year",
        "hire a locum in August",
        "add 3 nurses at all clinics",
        "will it rain during the April outreaches",
        "about 4% more people a year",
        "a nurse moves to another clinic",
        "a nurse goes on maternity leave in May",
        "we lose the 20% discount on IUDs",
        "visits take 20% longer",
        "we get $60,000 extra for six months",
        "train 40 CHWs between January and March",
        "roll out self-injection over six months",
        "a clinic runs out of implants in June",
        "we start paying for commodities in 2028",
        "budget of 150 shillings",
        "give Clinic 7 longer hours",
        "leave the implant price alone",
        "leave out Clinic B",
        "Congress zeroes us out for April to June 2028",
        "budget cut 15% second half of 2027",
        "cut staff to half time",
        "move all staff from A to B",
        "move A's staff to B",
        "our $200,000 grant is up in June",
        "our $200,000 grant is extended",
        "we give a $50,000 grant to a partner",
        "our implants will last 6 months",
        "cut the target by 10%",
        "cut the client target by 10%",
        "remove the budget",
        "cut staff and pay by 10%",
        "close B and lay off 2 nurses",
        "close B in the first half of 2028",
        "train our 40 CHWs",
        "implants take off",
        "demand for implants levels off",
        "the 10% cut is off",
        "outreach is out",
        "any pill stockouts",
        "radio works",
        "we get half of a $300,000 grant",
        "we lose our funding",
        "we lose all our grants",
        "Title X makes up 40% of our budget",
        "implants make up 30% of the method mix",
        "hire a clinic manager",
        "remove the 30% budget cut",
        "remove the pay cut",
        "implant price doubles and uptake falls 20%",
        "implant price goes from $400 to $500",
        "radio from January to March 2028 plus 2 outreach days a month for all of that year",
        "now that the chiefs are supporting us more women will come",
        "Riverside is short of staff so add a nurse",
        "a 10% cut and layoffs",
        "we lose Title X so we close Clinic C",
        "the director takes a 20% pay cut",
        "we lose Title X over two years",
        "phase in a 6% raise over 2028",
        "we get a 200k grant that expires in 2029",
        "our current 300k grant goes through 2027",
        "12-month continuation goes up to 70%",
        "scenario B: demand drops 20%",
        "Plan B costs 10% more",
        "our health insurance goes up 12%",
        "we raise our prices 10%",
        "we lose 50k this quarter",
        "we get 50k extra in July",
        "demand grows 15% from 2027 to 2029",
        "pay rises 9% over the plan",
        "3% raises for the next 2 years",
        "we lose 200k, a 10% cut",
        "push the 3% raise to July",
        "we get 800k",
        "budget - 1.7M",
        "hire a nurse from July to July",
        "new patients drop to 20 a month",
        "move some patients from A to B",
        "recruit 10 CHVs per ward",
        "2 outreaches a month in each ward",
        "lay off all the nurses",
        "add 4 CHWs at $160,000 a year",
        "reduce Saturday hours",
        "shorter Saturdays",
        "it takes 6 months to hire a nurse",
        "close the pharmacy at Clinic A",
        "close the satellite at Clinic B",
        "only 2 nurses left at B",
        "there are 3 nurses left at A",
        "we had a Depo stockout in March",
        "we hired 2 nurses in March",
        "someone quits at Clinic B",
        "Clinic B loses someone",
        "we have a $600k Title X grant",
        "Title X gives us 600k a year",
        "we are open Saturdays",
        "refer patients from A to B",
        "Clinic B takes half of A's clients",
        "half of new clients choose implants",
        "give the NP a 10% raise",
        "doctors get 10% more pay",
        "our 200k grant ends next year",
        "increase the budget to 1.5M",
        "40 CHVs counseling on IUDs",
        "no money at all from April to June because the award is frozen",
        "four nurses retire in December 2027 and from January they are not replaced",
        "40% of the depo users take it up",
        "Gates gives 900k in total from 2028 to 2031",
        "cut $200,000 evenly",
        "no pills in March, May and June",
        "what if the county only gives us $1.2M a year",
        "each year the budget goes up by $100,000",
        "target 15,000 CYP total by 2029",
        "how do we raise mCPR by 5%",
        "Eastside is busy. Add 2 nurses",
        "add 2 nurses because eastside is busy",
        "cut management pay 10%",
        "cut the office budget 10%",
        "cut benefits 10%",
        "pay for managers up 5%",
        "serve fewer than 4000 clients",
        "reach 20,000 CYP over the three years",
        "worst case, we lose a third of our money",
        "write the sustainability section of our proposal",
        "take implants out in May",
        "hand pills out from May",
        "add 200k",
        "draft a memo to the director about my leave",
        "hire some more people",
        "buy an ambulance",
        "drop implants a bit",
        "give Clinic B a lot more staff",
        "a nurse is off in August",
        "Title X is reduced",
        "Clinic B closes late on Thursdays",
        "hire a nurse to serve 500 more clients",
        "hire a nurse to serve 10% more clients",
        "cut hours 20% to keep B open",
        "a donor leaves us 50k",
        "clients pay $100 for an IUD",
        "Clinic C loses patients",
        "pills are 10% less effective",
        "Clinic B can see 20% more patients",
        "women discontinue implants",
        "close C in June 2028 and hire a nurse in March",
        "Title X will be $450,000 in 2028",
        "Clinic B is closed in August",
        "what if Planned Parenthood closes",
        "we get 20% more Medicaid patients",
        "how much is Title X giving us",
        "hold 6 outreach days between March and May",
        "implants are out for 3 months at the end of 2028",
        "implants are out from March to May and pill demand rises 20%",
        "move Clinic B's staff to Clinic A",
        "give the director a 4% raise every year",
        "the county steps in with 200,000 that year",
        "45 outreach days a week",
        "implants drop",
        "no pills the second half of March",
        "budget down 10% ahead of July",
        "add a nurse six months after July 2027",
        "add a nurse six months out",
    ],
)
def test_a_sentence_that_its_keywords_would_misread_is_not_acted_on(text):
    assert read(text).commands == []


@pytest.mark.parametrize(
    ("text", "nearest"),
    [
        ("close a dispensary", ["sites"]),
        ("close some facilities", ["close"]),
        ("close the dispensary", ["close", "close facilities"]),
    ],
)
def test_closing_a_few_facilities_does_not_close_the_agency_that_stands_for_all(text, nearest):
    reading = read_sentence(text, sub_county(), ["base"], lambda plan: 18e6)
    assert (reading.commands, reading.suggestions) == ([], nearest)


@pytest.mark.parametrize(
    ("text", "commands"),
    [
        ("add 300 outreach calls a month", ["set agencies.health_centers.outreach.calls = 1,200"]),  # it makes 900
        ("cut follow-up calls by 20% at the hospital", ["set agencies.hospital.follow_up.calls = -20%"]),
        ("spend $12,000 a year on advertising", ["set advertising.spending = 1,000"]),
        ("cut hospital capacity by 100 visits", ["set agencies.hospital.capacity.visits = 750"]),  # of 850
        ("HIV tests cost $2", ['set services."HIV test".cost = 2']),
        ("walk-ins drop by 20%", ["demand -20%"]),
        ("outreach 6 days a month", ["mobile 6"]),
        ("funding drops to $200,000", ['funding -60,000 named "all sources"']),  # from 260,000
        ("use the more-outreach scenario", ["use more-outreach"]),
        ("open a new health center", ['open named "new clinic"']),
        ("make 300 follow-up calls a month", []),
        ("at the hospital add a nurse and raise capacity 10%", []),
        ("first visits cost $5", []),
        ("give 6 months of pills at each visit", []),
    ],
)
def test_a_plan_with_every_option(text, commands):
    assert read_sentence(text, DISTRICT, ["base", "more-outreach"], lambda plan: 273_000).commands == commands


def test_outside_the_us_the_day_comes_first():
    def commands(date):
        return read_sentence(f"budget down 10% from {date}", sub_county(), ["base"], lambda plan: 18e6).commands

    assert (commands("1/4/2028"), commands("4/1/2028")) == (["budget -10% from 2028-04"], [])


@pytest.mark.parametrize("text", ["chart unmet need", "why is unmet need high"])
def test_unmet_need_is_given_from_surveys_wherever_it_is_asked(cli, text):
    assert "Unmet need married women 13.9% 2022" in cli("ask", "example:district", text).text


def test_a_sum_in_another_currency_is_neither_used_nor_offered():
    reading = read("add 5 million shillings to the budget")
    assert (reading.commands, "shillings" in reading.doubt, reading.suggestions) == ([], True, [])


def test_a_fiscal_year_is_not_guessed_where_the_plan_begins_in_july():
    reading = read_sentence("cut the budget 5% for FY28", GRANTEE.put(("start",), "2027-07"), [], lambda plan: 1.9e6)
    assert (reading.commands, "Give the month" in reading.doubt) == ([], True)


def test_a_word_that_is_not_understood_is_quoted_as_typed():
    assert '"pregs"' in read("pregs up 10%").doubt


@pytest.mark.parametrize("path", SETS, ids=lambda path: path.stem)
def test_the_model_written_sets(path):
    is_kenyan = path.stem.startswith("sub-county")
    session, budget = (sub_county(), 18e6) if is_kenyan else (GRANTEE, 1.9e6)
    scenarios = ["base", "more staff", *(["donor exit", "expansion"] if is_kenyan else ["lean"])]

    def read(text):
        try:
            return read_sentence(text, session, scenarios, lambda plan: budget)
        except ValueError:  # a month outside the forecast
            return Reading()

    lines = [line.split("\t") for line in path.read_text("utf-8").splitlines()]
    assert [text for text, meaning in lines if meaning.startswith("REFUSE") and read(text).commands] == []
    ordinary = [bool(read(text).commands) for text, meaning in lines if not meaning.startswith("REFUSE")]
    assert sum(ordinary) >= 0.9 * len(ordinary)


@pytest.mark.parametrize("table", ["senses", "tools"])
def test_no_phrase_has_two_meanings(table):
    meanings = defaultdict(set)
    for phrase, senses in vocabulary._listed(table):
        meanings[phrase].add(senses)
    assert [phrase for phrase, senses in meanings.items() if len(senses) > 1] == []
    assert [phrase for phrase in meanings if len(vocabulary.split_words(phrase)) > scan._LONGEST_PHRASE] == []


@pytest.fixture
def file():
    save_session(GRANTEE, Path("p.toml"))
    return Path("p.toml")


def test_ask_gives_the_commands_what_it_assumed_and_both_forecasts(cli, file):
    stored = file.read_bytes()
    found = cli("ask", file, "add 40 CHWs giving injectables in July", "--format", "json").json
    assert found["commands"] == ["workers 40 giving injectable from 2027-07"]
    assert len(found["assumed"]) == 4
    before, after = (found[when]["monthly"]["new_patients"] for when in ("before", "after"))
    assert (after[5] - before[5], after[6] - before[6] > 0) == (pytest.approx(0, abs=1e-3), True)
    assert cli("ask", file, *found["commands"], "--format", "json").json["after"] == found["after"]
    assert file.read_bytes() == stored


def test_ask_has_no_after_for_a_question_and_saves_nothing(cli, file):
    assert cli("ask", file, "how many clients do we serve", "--format", "json").json["after"] is None
    assert cli("ask", file, "save other.toml").status == 1
    assert not Path("other.toml").exists()


def test_ask_gives_suggestions_for_what_it_does_not_understand(cli, file):
    outcome = cli("ask", file, "never close clinic B", "--format", "json")
    assert (outcome.status, json.loads(outcome.out)["suggestions"][0]) == (1, 'close "Clinic B"')


def test_a_month_outside_the_plan_is_no_amount(cli, file):
    assert "outside the forecast" in cli("ask", file, "we lose the USAID grant in 2045").text


def test_with_no_terminal_a_sentence_takes_defaults_and_reads_no_further_line(cli, file):
    text = cli("open", file, typed=["hire two nurses", "show cost", "quit", "discard"]).text
    assert "Understood as: staff +2" in text and "Taken for granted" in text and "Cost of supplies" not in text


def test_the_commands_of_one_sentence_are_one_step_and_stand_or_fall_together(cli, file):
    typed = ["add 2 nurses and raise pay by 10%", "undo", "changes", "raise pay 5% and lay off 90 nurses", "changes"]
    assert cli("open", file, typed=typed).text.count("There are none.") == 2


def test_a_command_keeps_its_meaning(cli, file):
    typed = ["set Clinic A capacity 500", "keep more staff", "add agency Two Nurses", *[""] * 20]
    text = cli("open", file, typed=typed).text
    assert "Kept as the scenario more staff" in text and "Understood as" not in text


def test_in_a_script_the_words_after_keep_are_a_name(cli, file):
    assert "Kept as the scenario cut to 1.5M" in cli("open", file, typed=["budget 1.5M", "keep cut to 1.5M"]).text


def test_report_and_print_still_take_a_files_name(cli, file):
    typed = ["report request.html", "print budget request.xlsx", "report board"]
    assert cli("open", file, typed=typed).status == 0
    assert {path.name for path in Path().iterdir()} == {"p.toml", "request.html", "budget request.xlsx", "board.html"}


def test_stray_words_after_a_command_that_takes_none_do_not_stop_it(cli, file):
    outcome = cli("open", file, typed=["help actives", "forecast for the grantee"])
    assert (outcome.status, "What it does" in outcome.text, "By year" in outcome.text) == (0, True, True)
    assert cli("open", file, typed=["run out of patches"]).status == 1


def test_a_budget_of_twenty_is_no_budget_for_a_large_program(cli, file):
    for line in ("budget 20", "Budget 20."):
        assert json.loads(cli("ask", file, line, "--format", "json").out)["suggestions"] == ["budget -20%"]
    assert "20 a year" in cli("open", file, typed=["budget 20"]).text  # a script means what it says


def test_a_kind_of_file_after_export_is_not_its_name(cli, file):
    assert cli("open", file, typed=["export excel"]).status == 0
    assert {path.name for path in Path().iterdir()} == {"p.toml", "a-grantee.xlsx"}


def test_a_mistyped_kind_of_file_is_not_its_name(cli, file):
    assert cli("ask", file, "export workbok", "--format", "json").json["commands"] == ["export .xlsx"]


def test_a_sentence_never_writes_over_an_earlier_workbook(cli, file):
    cli("open", file, typed=["write the excel budget", "staff +2", "keep nurses", "write the excel budget", "save"])
    assert {path.name for path in Path().glob("*.xlsx")} == {"a-grantee.xlsx", "a-grantee-nurses.xlsx"}


@pytest.mark.parametrize(("typed", "name"), [("as Lean Year", "Lean Year"), ("this as B", "B"), ("it lean", "it lean")])
def test_the_words_before_a_scenarios_name_are_no_part_of_it(cli, file, typed, name):
    assert f"Kept as the scenario {name}." in cli("open", file, typed=["staff +2", f"keep {typed}"]).text


def test_a_stock_out_of_weeks_ends_within_a_month(cli, file):
    cli("open", file, typed=["no pills for six weeks from March", "keep base", "save"])
    # Six weeks are 1.38 months.
    in_stock = fpplanner.load(file).data["methods"]["pill"]["in_stock"]
    assert in_stock == {"2027-01": 1, "2027-03": 0, "2027-04": 0.62, "2027-05": 1}


def test_a_goal_of_more_clients_is_on_top_of_the_plans(cli, file):
    found = cli("ask", file, "reach 500 more clients", "--format", "json").json
    before, after = (found[when]["yearly"]["clients"][-1] for when in ("before", "after"))
    assert after - before == pytest.approx(500, abs=5)


@pytest.mark.parametrize(
    ("line", "commands"),
    [
        ("radio 2028", ["radio from 2028-01 through 2028-12"]),
        ("drop pills", ["stop pill"]),
        ("offer self-injection", ["self-injection"]),
        ("keep spending to 1.8 million and add 4 CHWs", ["budget 1,800,000", "workers 4"]),
        ("keep 2 more nurses", ["keep 2 more nurses"]),
        ("forecast clients through 2035", None),
        ("add copper IUD", ["offer iud"]),
        ("add method patch from 2028", ["offer patch from 2028-01"]),
        ("keep the budget at 1.5M", ["budget 1,500,000"]),
        ("keep the cut", ["keep the cut"]),
        ("the population shrinks half a percent a year", ["growth -0.5%"]),
        ("budget 200", None),
        ("change the budget by $100,000", None),
        ("reduce the budget by to 1.2 million", None),
        ("if only $1.4M is available, where should we cut", ["budget 1,400,000", "cut"]),
        ("we will have 80% of the budget, what should we cut", ["budget -20%", "cut"]),
        ("users by method, as a chart", ["plot actives by method"]),
        ("one in five injectable users self-injects", ["self-injection 20%"]),
        ("keep outreach going unless it rains", None),
        ("pills are finished for 2 months from May", ["stockout pill from 2027-05 through 2027-06"]),
        ("stop condoms at the start of 2029", ["stop condom from 2029-01"]),
        ("show me the method mix of users", ["show actives by method"]),
        ("goal is unmet need of 10%", None),
    ],
)
def test_a_line_that_a_command_would_take_for_a_name_or_an_amount(cli, file, line, commands):
    assert json.loads(cli("ask", file, line, "--format", "json").out).get("commands") == commands


def test_export_alone_offers_the_plans_name_in_any_scenario(cli, file):
    cli("open", file, typed=["staff +2", "keep nurses", "export", "3", "", "save"])
    assert [path.name for path in Path().glob("*.csv")] == ["a-grantee.csv"]


def test_a_short_last_year_does_not_lower_the_clients_a_year(cli, file):
    text = cli("ask", file, "demand +10%", "--set", "months=18").text
    assert int(text.partition("Clients a year")[2].split()[0].replace(",", "")) == pytest.approx(5200, rel=0.01)


def test_every_shade_that_a_rule_asks_for_is_listed_and_none_is_spare():
    source = "\n".join(path.read_text("utf-8") for path in Path(vocabulary.__file__).parents[2].rglob("*.py"))
    asked = re.findall(r"""(?:says\(|any_of\(|(?:phrase_in|has_shade)\([\w.]+, )["'](\w+)["']""", source)
    language = vocabulary._language()
    assert set(asked) - set(language["shades"]) - set(language["senses"]) == set()
    assert [name for name in language["shades"] if not re.search(f"""["']{name}["']""", source)] == []
