;; The twin of `stir` in lanes.ts, on four lanes at a time. Memory: from 0 the 16 lanes, and from 64 the stripes.
(module
  (memory (export "memory") 1 1)
  (func (export "stir") (param $length i32)
    (local $i i32) (local $a v128) (local $b v128) (local $c v128) (local $d v128) (local $in v128) (local $out v128)
    (local.set $in (i32x4.splat (i32.const 0x85ebca77)))
    (local.set $out (i32x4.splat (i32.const 0x9e3779b1)))
    (local.set $a (v128.load (i32.const 0)))
    (local.set $b (v128.load (i32.const 16)))
    (local.set $c (v128.load (i32.const 32)))
    (local.set $d (v128.load (i32.const 48)))
    (loop $stripe
      (local.set $a (i32x4.add (local.get $a) (i32x4.mul (v128.load offset=64 (local.get $i)) (local.get $in))))
      (local.set $a
        (i32x4.mul
          (v128.or (i32x4.shl (local.get $a) (i32.const 13)) (i32x4.shr_u (local.get $a) (i32.const 19)))
          (local.get $out)))
      (local.set $b (i32x4.add (local.get $b) (i32x4.mul (v128.load offset=80 (local.get $i)) (local.get $in))))
      (local.set $b
        (i32x4.mul
          (v128.or (i32x4.shl (local.get $b) (i32.const 13)) (i32x4.shr_u (local.get $b) (i32.const 19)))
          (local.get $out)))
      (local.set $c (i32x4.add (local.get $c) (i32x4.mul (v128.load offset=96 (local.get $i)) (local.get $in))))
      (local.set $c
        (i32x4.mul
          (v128.or (i32x4.shl (local.get $c) (i32.const 13)) (i32x4.shr_u (local.get $c) (i32.const 19)))
          (local.get $out)))
      (local.set $d (i32x4.add (local.get $d) (i32x4.mul (v128.load offset=112 (local.get $i)) (local.get $in))))
      (local.set $d
        (i32x4.mul
          (v128.or (i32x4.shl (local.get $d) (i32.const 13)) (i32x4.shr_u (local.get $d) (i32.const 19)))
          (local.get $out)))
      (br_if $stripe (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 64))) (local.get $length))))
    (v128.store (i32.const 0) (local.get $a))
    (v128.store (i32.const 16) (local.get $b))
    (v128.store (i32.const 32) (local.get $c))
    (v128.store (i32.const 48) (local.get $d))))
