;; Whether Rabin's fingerprint calls for a cut anywhere in a stride of 4,096 bytes.
;;
;; Each step waits for a table lookup that depends on the step before. A fingerprint depends on only 16 bytes, though,
;; so the four quarters of the stride are rolled side by side, in $a to $d.
;;
;; Memory: from 0, for each byte b, the 64 bits of b·x^53 + (b·x^53 mod P), which clears and reduces what a shift pushed
;; past the degree; from 2048, those of b·x^128 mod P; from 8192 the stride, with the 16 bytes before it.
(module
  (memory (export "memory") 1 1)
  (func (export "hasCut") (param $mask i32) (result i32)
    (local $i i32) (local $a i64) (local $b i64) (local $c i64) (local $d i64)
    (loop $fill
      (local.set $a
        (i64.xor
          (i64.xor (i64.shl (local.get $a) (i64.const 8)) (i64.load8_u offset=8176 (local.get $i)))
          (i64.load (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $a) (i64.const 45))) (i32.const 3)))))
      (local.set $b
        (i64.xor
          (i64.xor (i64.shl (local.get $b) (i64.const 8)) (i64.load8_u offset=9200 (local.get $i)))
          (i64.load (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $b) (i64.const 45))) (i32.const 3)))))
      (local.set $c
        (i64.xor
          (i64.xor (i64.shl (local.get $c) (i64.const 8)) (i64.load8_u offset=10224 (local.get $i)))
          (i64.load (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $c) (i64.const 45))) (i32.const 3)))))
      (local.set $d
        (i64.xor
          (i64.xor (i64.shl (local.get $d) (i64.const 8)) (i64.load8_u offset=11248 (local.get $i)))
          (i64.load (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $d) (i64.const 45))) (i32.const 3)))))
      (br_if $fill (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 16))))
    (local.set $i (i32.const 0))
    (block $cut
    (loop $roll
      (br_if $cut (i32.eqz (i32.and (i32.wrap_i64 (local.get $a)) (local.get $mask))))
      (br_if $cut (i32.eqz (i32.and (i32.wrap_i64 (local.get $b)) (local.get $mask))))
      (br_if $cut (i32.eqz (i32.and (i32.wrap_i64 (local.get $c)) (local.get $mask))))
      (br_if $cut (i32.eqz (i32.and (i32.wrap_i64 (local.get $d)) (local.get $mask))))
      (local.set $a
        (i64.xor
          (i64.xor (i64.shl (local.get $a) (i64.const 8)) (i64.load8_u offset=8192 (local.get $i)))
          (i64.xor
            (i64.load offset=2048 (i32.shl (i32.load8_u offset=8176 (local.get $i)) (i32.const 3)))
            (i64.load (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $a) (i64.const 45))) (i32.const 3))))))
      (local.set $b
        (i64.xor
          (i64.xor (i64.shl (local.get $b) (i64.const 8)) (i64.load8_u offset=9216 (local.get $i)))
          (i64.xor
            (i64.load offset=2048 (i32.shl (i32.load8_u offset=9200 (local.get $i)) (i32.const 3)))
            (i64.load (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $b) (i64.const 45))) (i32.const 3))))))
      (local.set $c
        (i64.xor
          (i64.xor (i64.shl (local.get $c) (i64.const 8)) (i64.load8_u offset=10240 (local.get $i)))
          (i64.xor
            (i64.load offset=2048 (i32.shl (i32.load8_u offset=10224 (local.get $i)) (i32.const 3)))
            (i64.load (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $c) (i64.const 45))) (i32.const 3))))))
      (local.set $d
        (i64.xor
          (i64.xor (i64.shl (local.get $d) (i64.const 8)) (i64.load8_u offset=11264 (local.get $i)))
          (i64.xor
            (i64.load offset=2048 (i32.shl (i32.load8_u offset=11248 (local.get $i)) (i32.const 3)))
            (i64.load (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $d) (i64.const 45))) (i32.const 3))))))
      (br_if $roll (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 1024))))
    (return (i32.const 0)))
    (i32.const 1)))
