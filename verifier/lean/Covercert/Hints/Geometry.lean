import Covercert.Hints.Witnesses
import Covercert.Proved.Frame
import Covercert.Proved.Remains

/-! # The sieve's basis, and the orbits of slabs

The slab line is the line that the symmetry fixes. -/

namespace Covercert
variable {K : Tables} {r : Nat} [NeZero r]

/-- A matrix, as its list of columns. -/
abbrev Matrix (K : Tables) (r : Nat) := List (Column K r)

def Matrix.apply (g : Matrix K r) (v : Column K r) : Column K r := .combination v.toList g

def Matrix.fixes (g : Matrix K r) (line : List (Column K r)) : Bool := line.all fun v => (solve line (g.apply v)).isSome

/-- For each column, a column and a factor that give its image. -/
def Matrix.action (g : Matrix K r) (H : Array (Column K r)) : Option (Array (Nat × El K)) :=
  let places := Std.HashMap.ofList (H.toList.map (·.key)).zipIdx
  H.mapM fun h => do
    let j ← places[(g.apply h).key]?
    return (j, (← solve [H[j]!] (g.apply h)).head!)

/-- For a group that is stated with no line: a line that one generator fixes, if its eigenvalues give one. -/
def eigenline (g : Matrix K r) : Option (List (Column K r)) :=
  let vector (xs : List (El K)) : Column K r := .ofFn fun i => xs.getD i 0
  let vectors := (El.all K).flatMap fun x =>
    let shifted := g.mapIdx fun j v => Column.combination [1, -x] [v, .unit j]
    match (relations shifted).map vector with
    | [v] => v :: ((solve shifted v).map vector).toList
    | eigenvectors => eigenvectors
  if vectors.length < 2 then none else some (vectors.take 2)

/-- A basis whose last two vectors span the line. The last is a column if it can be. In other respects it is random,
so that no structure of the code meets it. -/
def chooseBasis (H : Array (Column K r)) (line : List (Column K r)) : Option (List (Column K r)) := Id.run do
  let along := H.find? fun h => !h.isZero && (line.isEmpty || (solve line h).isSome)
  for attempt in [:2000] do
    let draw (k : Nat) : Column K r := .random (16 * attempt + k)
    let onLine (k : Nat) := if line.isEmpty then draw k else Matrix.apply line (draw k)
    let basis := (List.range (r - 2)).map draw ++ [onLine 6, along.getD (onLine 7)]
    if (relations basis).isEmpty then return some basis
  return none

def coordinatesIn (basis : List (Column K r)) (v : Column K r) : Point K :=
  let x := ((solve basis v).getD []).reverse
  ⟨x.getD 4 0, x.getD 3 0, x.getD 2 0, x.getD 1 0, x.getD 0 0⟩

def frameOf (basis : List (Column K r)) (H : Array (Column K r)) : Frame K r :=
  let vector k := basis.reverse.getD k (.replicate r 0)
  ⟨vector 4, vector 3, vector 2, vector 1, vector 0, ⟨H.map (coordinatesIn basis)⟩,
    fun j => coordinatesIn basis (.unit j)⟩

def symmetryOf (basis : List (Column K r)) (H : Array (Column K r)) (g : Matrix K r) : Symmetry K :=
  let image k := coordinatesIn basis (g.apply (basis.reverse.getD k (.replicate r 0)))
  let action := (g.action H).getD #[]
  ⟨image 4, image 3, image 2, image 1, image 0, fun i => action[i]!.1, fun i => action[i]!.2⟩

/-- The length of a longest cycle in which it takes these many columns round. -/
def Symmetry.period (g : Symmetry K) (n : Nat) : Nat :=
  (List.range n).foldl (init := 1) fun longest first => max longest <| Id.run do
    let mut j := first
    for steps in [1:n + 1] do
      j := g.target j
      if j = first then return steps
    return 1

/-- For 1, 2, ... moves, up to 19 within a period: the first place in `order` that each of `n` columns has passed.
Bundles favour columns in special position, and a move may only exchange those among themselves. -/
def Symmetry.arrivals (g : Symmetry K) (n : Nat) (order : List Nat) : List (Array Nat) := Id.run do
  let mut places := (Array.range n).map order.idxOf
  let mut found := #[]
  for _ in [1:min (g.period n) 20] do
    places := places.mapIdx fun j place => min place places[g.target j]!
    found := found.push places
  return found.toList

def Symmetry.move (g : Symmetry K) (times : Nat) : Move K :=
  let back (v : Point K) : Point K :=
    let x := (solve ([g.s₀, g.s₁, g.s₂, g.y, g.z].map (·.toColumn)) v.toColumn).getD []
    ⟨x.getD 0 0, x.getD 1 0, x.getD 2 0, x.getD 3 0, x.getD 4 0⟩
  let inverse := { g with
    s₀ := back ⟨1, 0, 0, 0, 0⟩, s₁ := back ⟨0, 1, 0, 0, 0⟩, s₂ := back ⟨0, 0, 1, 0, 0⟩
    y := back ⟨0, 0, 0, 1, 0⟩, z := back ⟨0, 0, 0, 0, 1⟩ }
  ⟨g, inverse.apply, times⟩

/-- The place in `slabs` of a point whose lead is one. -/
def slabNumber (s : Point K) : Nat :=
  if s.s₀ ≠ 0 then 1 + K.order * (1 + s.s₁.code.toNat) + s.s₂.code.toNat
  else if s.s₁ ≠ 0 then 1 + s.s₂.code.toNat else 0

/-- Walk each orbit from its first slab. Give the orbits, and those first slabs. -/
def findOrbits (slabs : Array (Point K)) (generators : List (Symmetry K)) : Orbits K × Array Nat := Id.run do
  let mut origins : Array (Option (Origin K)) := .replicate slabs.size none
  let mut depths := Array.replicate slabs.size 0
  let mut firsts := #[]
  for first in [:slabs.size] do
    if depths[first]! > 0 then continue
    firsts := firsts.push first
    depths := depths.set! first 1
    let mut waiting := [first]
    repeat
      let source :: rest := waiting | break
      waiting := rest
      for (g, generator) in generators.zipIdx do
        let image := g.apply slabs[source]!
        let i := slabNumber (image.lead⁻¹ * image)
        if depths.getD i 1 = 0 then
          depths := depths.set! i (depths[source]! + 1)
          origins := origins.set! i (some ⟨generator, source, image.lead⁻¹⟩)
          waiting := i :: waiting
  return (⟨generators, (origins.getD · none), (depths.getD · 0)⟩, firsts)

end Covercert
