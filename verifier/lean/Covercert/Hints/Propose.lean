import Covercert.Hints.Bundles
import Covercert.Hints.Geometry
import Covercert.Hints.Schedule
import Covercert.Hints.Tables
import Covercert.Proved.Check
import Covercert.Reading.File

/-! # All the hints for one certificate -/

namespace Covercert

inductive Refusal where
  | malformed (reason : String)
  | notAccepted (reason : String)

variable {K : Tables} {r : Nat} [NeZero r]

/-- The generators that the sieve can use, and the line that they fix. -/
def usableSymmetry (H : Array (Column K r)) (generators : List (Matrix K r)) (line : List (Column K r)) :
    Except Refusal (List (Matrix K r) × List (Column K r)) := do
  let refuse (what : String) : Except Refusal Unit := throw (.malformed s!"false symmetry: {what}")
  unless (relations line).isEmpty do refuse "the two vectors of its line are dependent"
  for (g, k) in generators.zipIdx do
    unless (relations g).isEmpty do refuse s!"generator {k} is not invertible"
    unless (g.action H).isSome do refuse s!"generator {k} does not permute the columns"
    unless g.fixes line do refuse s!"generator {k} does not fix the line"
  let line := if line.isEmpty then (generators.findSome? eigenline).getD [] else line
  return if line.isEmpty then ([], []) else (generators.filter (·.fixes line), line)

/-- A plan, and one line that describes it. `describe` words a hole. -/
def planSieve (C : Columns K) (r : Nat) (generators : List (Symmetry K)) (memory : Nat) (describe : Point K → String) :
    Except Refusal (Plan K × String) := do
  let slabs := slabs K r
  let (orbits, firsts) := findOrbits slabs generators
  let along := (List.range C.points.size).find? fun j => (C.get j).z ≠ 0 && (C.get j).cell (C.get j).y 0 = 0
  let (centres, others) := ((List.range C.points.size).filter (some · ≠ along)).partition fun j => (C.get j).s₂ ≠ 0
  let everyColumn := (along.toList ++ centres ++ others).toArray
  -- A sample shows how many columns a point needs. That is more than usual in a code with much structure.
  let mut tried := 0
  for seed in [:256] do
    let v := slabs[scramble seed % slabs.size]!.cell (.random (seed + 1000)) (.random (seed + 2000))
    let some triple := findTriple C everyColumn 0 v | throw (.notAccepted (describe v))
    tried := tried + everyColumn.idxOf triple.i
  let mover := generators.toArray.getMax? (·.period C.points.size < ·.period C.points.size)
  let work : Workload := {
    q := K.order, r, n := centres.length + others.length, slabs := firsts.size, centres := centres.length, bundles := []
    arrivals := [], rows := along.isSome, spread := 1, memory }
  let work := { work with spread := min 1 (1.25 * (1 + 256 / (tried + 1).toFloat).log / work.density 0) }
  let bundles := findBundles C work centres
  let bundled := bundles.flatMap (·.members)
  let order := bundled ++ centres.filter (· ∉ bundled) ++ others
  let everyColumn := (along.toList ++ order).toArray
  let arrivals := mover.elim [] (·.arrivals C.points.size order)
  let work := { work with bundles := bundles.map Bundle.size, arrivals }
  let schedule := work.schedule
  let charts := Array.ofFn (n := schedule.bitmaps) fun k =>
    let partners := if work.marksEarlier then (order.drop (k + 1) ++ order.take k).take (work.partners 0)
      else (order.drop (k + 1)).take (work.partners k)
    let bundle := (bundles.find? (order[k]! ∈ ·.members)).getD ⟨[], 0, 0⟩
    (⟨order[k]!, .random k, bundle.shear₀, bundle.shear₁, partners⟩ : Chart K)
  let turns := (pieces schedule.perTurn charts).map (·.toList)
  let first := turns.headD []
  let every := max 1 (firsts.size / min 1000 (schedule.seconds + 1).toUInt64.toNat)
  let lines := Std.HashMap.ofList <| firsts.toList.zipIdx.filterMap fun (slab, done) =>
    if done % every = 0 then some (slab, s!"progress: {done} of {firsts.size} slabs") else none
  let search v := match findTriple C everyColumn (along.toList.length + schedule.bitmaps) v with
    | none => dbgTrace (describe v) fun _ => none
    | found => found
  return ({
      orbits, search
      batches := (pieces ((firsts.size + schedule.batches - 1) / schedule.batches) firsts).map (·.toList)
      height := if r = 4 then 64 * (4000 / K.order + 1) else K.order
      rows := along.filter (fun _ => schedule.bitmaps > 0) |>.map
        (⟨·, .random 1000, 0, 0, order.take (work.partners 0 + 1)⟩)
      bundles := (bundles.map fun bundle => first.filter (·.centre ∈ bundle.members)).filter (!·.isEmpty)
      firstTurn := first.filter (·.centre ∉ bundled)
      move := (mover.filter fun _ => schedule.moves > 0).map (·.move schedule.moves)
      laterTurns := turns.tail
      progress := (lines[·]?) },
    s!"plan: {firsts.size} of {slabs.size} slabs, {schedule.bitmaps} bitmaps, \
      bundles of {work.bundles}, {schedule.moves} moves, {turns.length} turns, {schedule.batches} batches, \
      about {schedule.seconds.ceil.toUInt64} s on one core")

/-- Hints for `check` and a line about the plan, or the reason why there are none. -/
def propose (c : Certificate) (stated : StatedSymmetry) (memory : Nat) : Except Refusal (Hints c × String) := do
  let refuse {α : Type} (reason : String) : Except Refusal α := throw (.notAccepted reason)
  if c.p ^ c.m > 65536 then refuse "this checker stops at q = 65536"
  let some numbering := c.numbering | throw (.malformed "p is not prime, or the modulus is reducible")
  if c.columns.length ≠ c.length then refuse s!"there are {c.columns.length} columns"
  if c.columns.any (·.length ≠ c.codimension) then refuse s!"the columns have {c.columns.head!.length} entries"
  if h : c.coveringRadius = 3 ∧ (c.codimension = 4 ∨ c.codimension = 5) then
    let r := c.codimension
    have : NeZero r := ⟨by omega⟩
    let vector (entries : List Nat) : Column numbering.tables r := .ofFn fun i => numbering.element (entries.getD i 0)
    let matrix (rows : List (List Nat)) := (List.range r).map fun j => vector (rows.map (·.getD j 0))
    let H := (c.columns.map vector).toArray
    let (generators, line) ← usableSymmetry H (stated.generators.map matrix) (stated.line.map vector)
    let basis := basisAmong H.toList
    if basis.length < r then refuse s!"the rank is {basis.length}"
    let some numbers := findDependent (min c.minimumDistance (r + 1)) H.toList.zipIdx
      | refuse s!"no {c.minimumDistance} columns are dependent"
    if numbers.length < c.minimumDistance then refuse s!"the columns {numbers} are dependent"
    let dependent := numbers.map (H[·]!)
    let some hole := findHole H.toList | refuse "every vector is a combination of two columns"
    let some axes := chooseBasis H line | refuse "no basis for the sieve was found"
    let frame := frameOf axes H
    let describe v := s!"no three columns give {(frame.vector v).toList.map numbering.number}"
    let (plan, summary) ← planSieve frame.columns r (generators.map (symmetryOf axes H)) memory describe
    return ({
      tables := numbering.tables, α := numbering.element c.p, number := numbering.number
      basis, dependent, relation := (relations dependent).headD [], hole, frame, plan }, summary)
  else refuse "this checker decides radius 3 with codimension 4 or 5"

end Covercert
