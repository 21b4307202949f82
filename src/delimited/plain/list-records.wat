;; Lists the plain records at the start of a text, looking at 16 characters at a time. See plain-records.ts.
;; After a change, run `node src/delimited/plain/assemble.js`.
(module
  (memory (export "memory") 4 4)

  ;; The text stands at address 0 as UTF-16, and `$length` counts its code units. `$offset` is added to every place.
  ;; From `$out` on, each record gets its width and the place after its line end, then the start, end and form of
  ;; each field. The result is the address after the last whole record.
  (func (export "list")
    (param $length i32) (param $offset i32) (param $separator i32) (param $quote i32)
    (param $longest i32) (param $widest i32) (param $out i32) (result i32)
    (local $block i32) (local $characters v128) (local $marks i32)
    (local $at i32) (local $code i32) (local $following i32)
    ;; Marks before this place were dealt with along with an earlier one.
    (local $handled i32)
    (local $recordStart i32) (local $fieldStart i32) (local $fieldEnd i32) (local $width i32) (local $slot i32)
    ;; 0 for a bare field, 1 inside quotes, and 2 inside quotes after a doubled one.
    (local $form i32)

    (local.set $slot (i32.add (local.get $out) (i32.const 8)))
    (block $done
      (loop $blocks
        (br_if $done (i32.ge_u (local.get $block) (local.get $length)))
        ;; Narrowing makes 0 or 255 of a character beyond Latin-1, and neither is a mark.
        (local.set $characters (i8x16.narrow_i16x8_u
          (v128.load (i32.shl (local.get $block) (i32.const 1)))
          (v128.load offset=16 (i32.shl (local.get $block) (i32.const 1)))))
        (local.set $marks (i8x16.bitmask (v128.or
          (v128.or
            (i8x16.eq (local.get $characters) (i8x16.splat (local.get $separator)))
            (i8x16.eq (local.get $characters) (i8x16.splat (local.get $quote))))
          (v128.or
            (i8x16.eq (local.get $characters) (i8x16.splat (i32.const 0x0a)))
            (i8x16.eq (local.get $characters) (i8x16.splat (i32.const 0x0d)))))))

        (loop $nextMark
          (if (i32.eqz (local.get $marks)) (then
            (local.set $block (i32.add (local.get $block) (i32.const 16)))
            (br $blocks)))
          (local.set $at (i32.add (local.get $block) (i32.ctz (local.get $marks))))
          (local.set $marks (i32.and (local.get $marks) (i32.sub (local.get $marks) (i32.const 1))))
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
          (br_if $done (i32.gt_u (i32.sub (local.get $at) (local.get $recordStart)) (local.get $longest)))
          (br_if $done (i32.gt_u (local.get $width) (local.get $widest)))
          (i32.store (local.get $out) (local.get $width))
          (i32.store offset=4 (local.get $out) (i32.add (local.get $fieldStart) (local.get $offset)))
          (local.set $out (local.get $slot))
          (local.set $slot (i32.add (local.get $slot) (i32.const 8)))
          (local.set $recordStart (local.get $fieldStart))
          (local.set $width (i32.const 0))
          (br $nextMark))))
    (local.get $out)))
