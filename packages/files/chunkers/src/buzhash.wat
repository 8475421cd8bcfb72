;; Whether buzhash calls for a cut anywhere in a stride of 4,096 bytes.
;;
;; 32 rotations are a full lap, so the hash of a window is the hash of all bytes up to its end, exclusive-or that of all
;; bytes before its start. That takes one lookup for each byte and not two. The first loop stores those running hashes
;; for the four quarters of the stride side by side, and the second compares them four at a time.
;;
;; Memory: from 0 the table; from 8192 the stride, with the 32 bytes before it; from 16384 the running hashes, after 16
;; bytes of zeros for the start.
(module
  (memory (export "memory") 1 1)
  (func (export "hasCut") (param $mask i32) (result i32)
    (local $i i32) (local $out i32) (local $a i32) (local $b i32) (local $c i32) (local $d i32)
    (local $masks v128) (local $least v128)
    (loop $roll
      (local.set $out (i32.add (local.get $out) (i32.const 16)))
      (i32.store offset=16384 (local.get $out)
        (local.tee $a
          (i32.xor
            (i32.rotl (local.get $a) (i32.const 1))
            (i32.load (i32.shl (i32.load8_u offset=8160 (local.get $i)) (i32.const 2))))))
      (i32.store offset=16388 (local.get $out)
        (local.tee $b
          (i32.xor
            (i32.rotl (local.get $b) (i32.const 1))
            (i32.load (i32.shl (i32.load8_u offset=9184 (local.get $i)) (i32.const 2))))))
      (i32.store offset=16392 (local.get $out)
        (local.tee $c
          (i32.xor
            (i32.rotl (local.get $c) (i32.const 1))
            (i32.load (i32.shl (i32.load8_u offset=10208 (local.get $i)) (i32.const 2))))))
      (i32.store offset=16396 (local.get $out)
        (local.tee $d
          (i32.xor
            (i32.rotl (local.get $d) (i32.const 1))
            (i32.load (i32.shl (i32.load8_u offset=11232 (local.get $i)) (i32.const 2))))))
      (br_if $roll (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 1055))))
    (local.set $least (local.tee $masks (i32x4.splat (local.get $mask))))
    (local.set $out (i32.const 0))
    (loop $compare
      (local.set $least
        (i32x4.min_u
          (local.get $least)
          (v128.and
            (local.get $masks)
            (v128.xor (v128.load offset=16384 (local.get $out)) (v128.load offset=16896 (local.get $out))))))
      (br_if $compare (i32.lt_u (local.tee $out (i32.add (local.get $out) (i32.const 16))) (i32.const 16384))))
    (i32.eqz (i32x4.all_true (local.get $least)))))
