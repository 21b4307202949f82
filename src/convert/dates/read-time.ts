import { Refusal } from '../refusal';
import { type ClockTime, DAY, NO_DATE } from './clock-time';
import { offsetOf } from './offset-of';

// The name in brackets is what Date's toString puts after an offset.
const REST = String.raw`(?:[.,](\d+))?)?)? ?(?:([ap])\.? ?m\.?)? ?(?:([a-z]{1,5}|(?:utc|gmt)?[+-][\d:]+)(?: \([a-z ]+\))?)?$`;
const TIME = new RegExp(String.raw`^(\d\d?)(?::(\d\d)(?::(\d\d)${REST}`, 'i');
const BASIC_TIME = new RegExp(String.raw`^(\d\d)(?:(\d\d)(?:(\d\d)${REST}`, 'i');

const NO_SUCH_TIME = new Refusal('no-such-time', 'date');
const LEAP_SECOND = new Refusal('leap-second', 'date');
const NO_OFFSET = new Refusal('not-an-offset', 'date');

/** Reads a time such as `08:30`, `8:30:15.5 pm` or `083000+10`, and puts it on `day`. */
export function readTime(day: number, text: string): ClockTime | Refusal {
  const match = TIME.exec(text) ?? BASIC_TIME.exec(text);
  if (match === null) return NO_DATE;
  const [, hours, minutes = '0', seconds = '0', fraction, meridiem, zone] = match;
  let hour = +hours;
  if (meridiem !== undefined) {
    const isAfternoon = meridiem.toLowerCase() === 'p';
    if (hour > 12 || (hour === 0 && isAfternoon)) return NO_SUCH_TIME;
    hour = (hour % 12) + (isAfternoon ? 12 : 0);
  }
  if (+minutes > 59 || +seconds > 59)
    return minutes === '59' && seconds === '60' ? LEAP_SECOND : NO_SUCH_TIME;
  // Cut and not rounded, so that 23:59:59.9999 stays in its day.
  const milliseconds = fraction === undefined ? 0 : +fraction.slice(0, 3).padEnd(3, '0');
  const time = ((hour * 60 + +minutes) * 60 + +seconds) * 1000 + milliseconds;
  if (time > DAY) return NO_SUCH_TIME;
  const offset = zone === undefined ? undefined : offsetOf(zone);
  return zone !== undefined && offset === undefined ? NO_OFFSET : { day, time, offset };
}
