;; The two loops that see every character of a file, and take 16 at a time. Their input is at address 0.
;; After a change, run `node src/platform/scripts/assemble-simd.js`.
(module
  (memory (export "memory") 4 4)

  ;; Turns `$length` bytes of UTF-8 into Latin-1 from `$out` on. The result is the address after the last character,
  ;; or 0 if one is beyond Latin-1 or is not UTF-8. 16 zeros must follow the input.
  (func (export "narrow") (param $length i32) (param $out i32) (result i32)
    (local $at i32) (local $bytes v128) (local $ascii i32) (local $pair i32)
    (loop $next
      (if (i32.ge_u (local.get $at) (local.get $length)) (then
        (return (i32.sub (local.get $out) (i32.sub (local.get $at) (local.get $length))))))
      (v128.store (local.get $out) (local.tee $bytes (v128.load (local.get $at))))
      (if (i32.eqz (i8x16.bitmask (local.get $bytes))) (then
        (local.set $at (i32.add (local.get $at) (i32.const 16)))
        (local.set $out (i32.add (local.get $out) (i32.const 16)))
        (br $next)))
      (local.set $ascii (i32.ctz (i8x16.bitmask (local.get $bytes))))
      (local.set $at (i32.add (local.get $at) (local.get $ascii)))
      (local.set $out (i32.add (local.get $out) (local.get $ascii)))
      ;; The rest of Latin-1 is written 1100001x 10xxxxxx.
      (local.set $pair (i32.load16_u (local.get $at)))
      (if (i32.ne (i32.and (local.get $pair) (i32.const 0xc0fe)) (i32.const 0x80c2)) (then (return (i32.const 0))))
      (i32.store8 (local.get $out) (i32.or
        (i32.shl (local.get $pair) (i32.const 6))
        (i32.and (i32.shr_u (local.get $pair) (i32.const 8)) (i32.const 0x3f))))
      (local.set $at (i32.add (local.get $at) (i32.const 2)))
      (local.set $out (i32.add (local.get $out) (i32.const 1)))
      (br $next))
    (unreachable))

  ;; Lists the plain records at the start of `$length` code units of UTF-16. `$offset` is added to every place.
  ;; From `$out` on, each record gets its width and the place after its line end, then the start, end and form of
  ;; each field. The result is the address after the last whole record.
  (func (export "list")
    (param $length i32) (param $offset i32) (param $separator i32) (param $quote i32)
    (param $maxLength i32) (param $maxWidth i32) (param $out i32) (result i32)
    (local $separators v128) (local $quotes v128)
    (local $block i32) (local $characters v128) (local $marks i64) (local $part i32)
    (local $at i32) (local $code i32) (local $following i32)
    ;; Marks before this place were dealt with along with an earlier one.
    (local $handled i32)
    (local $recordStart i32) (local $fieldStart i32) (local $fieldEnd i32) (local $width i32) (local $slot i32)
    ;; 0 for a bare field, 1 inside quotes, and 2 inside quotes after a doubled one.
    (local $form i32)

    (local.set $separators (i8x16.splat (local.get $separator)))
    (local.set $quotes (i8x16.splat (local.get $quote)))
    (local.set $slot (i32.add (local.get $out) (i32.const 8)))
    (block $done
      (loop $blocks
        (br_if $done (i32.ge_u (local.get $block) (local.get $length)))
        ;; A bit for each of 64 characters that is a separator, a quote or a line end.
        (local.set $part (i32.const 64))
        (loop $parts
          (local.set $part (i32.sub (local.get $part) (i32.const 16)))
          (local.set $at (i32.shl (i32.add (local.get $block) (local.get $part)) (i32.const 1)))
          ;; Narrowing makes 0 or 255 of a character beyond Latin-1, and neither is a mark.
          (local.set $characters (i8x16.narrow_i16x8_u (v128.load (local.get $at)) (v128.load offset=16 (local.get $at))))
          (local.set $marks (i64.or
            (i64.shl (local.get $marks) (i64.const 16))
            (i64.extend_i32_u (i8x16.bitmask (v128.or
              (v128.or
                (i8x16.eq (local.get $characters) (local.get $separators))
                (i8x16.eq (local.get $characters) (local.get $quotes)))
              (v128.or
                (i8x16.eq (local.get $characters) (i8x16.splat (i32.const 0x0a)))
                (i8x16.eq (local.get $characters) (i8x16.splat (i32.const 0x0d)))))))))
          (br_if $parts (local.get $part)))

        (loop $nextMark
          (if (i64.eqz (local.get $marks)) (then
            (local.set $block (i32.add (local.get $block) (i32.const 64)))
            (br $blocks)))
          (local.set $at (i32.add (local.get $block) (i32.wrap_i64 (i64.ctz (local.get $marks)))))
          (local.set $marks (i64.and (local.get $marks) (i64.sub (local.get $marks) (i64.const 1))))
          (br_if $nextMark (i32.lt_u (local.get $at) (local.get $handled)))
          (local.set $code (i32.load16_u (i32.shl (local.get $at) (i32.const 1))))
          (local.set $fieldEnd (local.get $at))

          (if (local.get $form)
            (then
              (br_if $nextMark (i32.eq (local.get $code) (local.get $separator)))
              ;; A field of several lines is not plain.
              (br_if $done (i32.ne (local.get $code) (local.get $quote)))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))
              (local.set $handled (i32.add (local.get $at) (i32.const 1)))
              (local.set $code (i32.load16_u (i32.shl (local.get $at) (i32.const 1))))
              (if (i32.eq (local.get $code) (local.get $quote)) (then
                (local.set $form (i32.const 2))
                (br $nextMark))))
            (else
              (if (i32.eq (local.get $code) (local.get $quote)) (then
                (br_if $done (i32.ne (local.get $at) (local.get $fieldStart)))
                (local.set $fieldStart (i32.add (local.get $at) (i32.const 1)))
                (local.set $form (i32.const 1))
                (br $nextMark)))))

          (i32.store (local.get $slot) (i32.add (local.get $fieldStart) (local.get $offset)))
          (i32.store offset=4 (local.get $slot) (i32.add (local.get $fieldEnd) (local.get $offset)))
          (i32.store offset=8 (local.get $slot) (local.get $form))
          (local.set $slot (i32.add (local.get $slot) (i32.const 12)))
          (local.set $width (i32.add (local.get $width) (i32.const 1)))
          (local.set $fieldStart (i32.add (local.get $at) (i32.const 1)))
          (local.set $form (i32.const 0))
          (br_if $nextMark (i32.eq (local.get $code) (local.get $separator)))

          (if (i32.ne (local.get $code) (i32.const 0x0a)) (then
            ;; Anything but a CR is text after a closing quote. An LF may yet come after a CR at the end.
            (br_if $done (i32.ne (local.get $code) (i32.const 0x0d)))
            (br_if $done (i32.ge_u (local.get $fieldStart) (local.get $length)))
            (local.set $following (i32.load16_u (i32.shl (local.get $fieldStart) (i32.const 1))))
            (local.set $fieldStart (i32.add (local.get $fieldStart) (i32.eq (local.get $following) (i32.const 0x0a))))
            (local.set $handled (local.get $fieldStart))))
          ;; The memory after the text still holds an earlier one.
          (br_if $done (i32.gt_u (local.get $fieldStart) (local.get $length)))
          (br_if $done (i32.gt_u (i32.sub (local.get $at) (local.get $recordStart)) (local.get $maxLength)))
          (br_if $done (i32.gt_u (local.get $width) (local.get $maxWidth)))
          (i32.store (local.get $out) (local.get $width))
          (i32.store offset=4 (local.get $out) (i32.add (local.get $fieldStart) (local.get $offset)))
          (local.set $out (local.get $slot))
          (local.set $slot (i32.add (local.get $slot) (i32.const 8)))
          (local.set $recordStart (local.get $fieldStart))
          (local.set $width (i32.const 0))
          (br $nextMark))))
    (local.get $out)))
