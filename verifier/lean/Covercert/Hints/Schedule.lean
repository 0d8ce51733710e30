/-! # How many bitmaps to build, and how to fit them in memory -/

namespace Covercert

/-! Seconds for one step on one core. Their ratios steer the plan, and the estimate uses them as they are. -/

/-- One point of one secant. -/
def markSeconds := 4e-9
/-- One byte of a bitmap, when it is first written. -/
def byteSeconds := 1e-9
/-- One cell of a sheet. -/
def sheetSeconds := 5e-11
/-- One cell against one bitmap of a bundle, and what each row adds to that. -/
def rotateSeconds := 1.8e-11
def rowSeconds := 1e-8
/-- Listing one cell. -/
def listSeconds := 8e-9
/-- One listed cell against one bitmap, in the order of the rows and after a move. -/
def lookUpSeconds := 6e-9
def strayLookUpSeconds := 1.8e-8
/-- Moving one listed cell. -/
def moveSeconds := 2e-8
/-- Setting one bitmap to one slab. -/
def viewSeconds := 7e-7
/-- One pair of columns in the direct test. -/
def pairSeconds := 5e-8

/-- The size of a sweep. -/
structure Workload where
  (q r n : Nat)
  slabs : Nat
  /-- The columns that can have a bitmap. -/
  centres : Nat
  /-- The sizes of the bundles, which hold the first of them. -/
  bundles : List Nat
  /-- For 1, 2, ... moves and each column: with more bitmaps than this, those moves bring it into play. -/
  arrivals : List (Array Nat)
  /-- Whether one more column strikes whole rows. -/
  rows : Bool
  /-- How much a bitmap strikes, beside one of a random code. -/
  spread : Float
  /-- Bytes. -/
  memory : Nat

structure Schedule where
  bitmaps : Nat
  moves : Nat
  perTurn : Nat
  batches : Nat
  seconds : Float

namespace Workload
variable (w : Workload)

/-- Bitmap `k` marks the secants of later columns, and no more than would fill it six times. -/
def partners (k : Nat) : Nat := min (w.n - k - 1) ((12 * w.q ^ (w.r - 3)).toFloat.sqrt.toUInt64.toNat + 8)

/-- In a code with much structure a point may have one triple only, so each of its columns should mark it. -/
def marksEarlier : Bool := w.spread < 0.5

def secants (k : Nat) : Float := (w.partners k * (w.partners k - 1) / 2).toFloat

/-- Bitmap `k` leaves the share `exp (-density k)` of the cells. -/
def density (k : Nat) : Float := w.spread * w.secants k / (w.q ^ (w.r - 3)).toFloat

def memberSeconds : Float := rotateSeconds + rowSeconds / w.q.toFloat

/-- Whether one more bundle of this size saves more look-ups than it costs. -/
def pays (size : Nat) : Bool :=
  let k := w.bundles.sum
  let left := (-((List.range k).map w.density).sum).exp
  let struck := left * (1 - (-size.toFloat * w.density k).exp)
  sheetSeconds + size.toFloat * w.memberSeconds < struck * (listSeconds + lookUpSeconds / (1 - (-w.density k).exp))

def bitmapBytes : Nat := w.q ^ (w.r - 3) * (w.q / 8 + 9) * 9 / 8

/-- The quickest schedule. While bitmaps take turns they get 60% of the memory, and lists of cells 25%. -/
def schedule : Schedule := Id.run do
  let points := (w.slabs * w.q * w.q).toFloat * if w.rows then (-w.density 0).exp else 1
  let perTurn := w.memory * 60 / 100 / w.bitmapBytes - w.rows.toNat
  -- The cells that the first `k` columns leave. The code is claimed to have no holes, whatever a random one would have.
  let left := (List.range w.centres).foldl (fun left k => left.push (left[k]! * (-w.density k).exp)) #[points]
  let holes := left.back! * (1 - 1 / (w.q * w.q).toFloat)
  let direct (k : Nat) :=
    let pivots := min (w.n - k).toFloat (1 / (1 - (-w.density k).exp))
    max (left[k]! - holes) 0 * pairSeconds * (w.n.toFloat + 100 + pivots * (w.n - k).toFloat)
  let mut best : Schedule := ⟨0, 0, 0, 1, 1 / 0⟩
  let mut (marking, striking) := (0.0, points * w.bundles.length.toFloat * sheetSeconds)
  for k in [:w.centres + 1] do
    let fits := k = 0 || (k + w.rows.toNat) * w.bitmapBytes ≤ w.memory * 85 / 100
    if !fits && perTurn = 0 then break
    let batches := if fits then 1 else (left[perTurn]! * 20 / (w.memory / 4).toFloat).ceil.toUInt64.toNat
    let bundled := min w.bundles.sum (if fits then k else perTurn)
    let mut seconds := batches.toFloat * marking + striking + left[bundled]! * listSeconds
    -- A move brings `k` columns into play, some of them for the second time.
    let mut reached := k
    for moves in [:if fits && !w.marksEarlier then w.arrivals.length + 1 else 1] do
      if seconds + direct reached < best.seconds then
        best := ⟨k, moves, if fits then k else perTurn, batches, seconds + direct reached⟩
      let fresh := min w.centres ((w.arrivals.getD moves #[]).countP (· < k)) - reached
      let lookUps := ((List.range fresh).map (left[reached + ·]!)).sum * k.toFloat / (max fresh 1).toFloat
      seconds := seconds + left[reached]! * moveSeconds + lookUps * strayLookUpSeconds +
        min lookUps (k * w.slabs).toFloat * viewSeconds
      reached := reached + fresh
    marking := marking + w.bitmapBytes.toFloat * byteSeconds +
      w.secants (if w.marksEarlier then 0 else k) * (w.q + 40).toFloat * markSeconds
    striking := striking + w.slabs.toFloat * viewSeconds +
      if k < w.bundles.sum then points * w.memberSeconds else left[k]! * lookUpSeconds
  return best

end Workload
end Covercert
