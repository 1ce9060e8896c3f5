import type { Random } from '../../random/random.ts';
import { DIGITS, HEX, UPPER } from '../../text/alphabet.ts';
import { withCheckDigit } from '../../text/formats/identifiers.ts';
import { asColour, fromDigits, inTail, type Numbering } from '../numbering.ts';
import type { Suggestion } from '../setting.ts';
import { subjectNamed } from '../subjects/index.ts';
import type { Form, Kind, NumberStyle } from '../types.ts';
import { listed, made, mostlySmall, oneOf, small, usually, whole } from './kind.ts';
import { among, thingFinder, written } from './prose.ts';

const hexColour = made((random) => `#${random.text(HEX, 6)}`);

/** A German IBAN of a bank code that no bank has, with its check digits. */
function iban(digits: string): string {
  const account = `00000000${digits}`;
  return `DE${String(98n - (BigInt(`${account}131400`) % 97n)).padStart(2, '0')}${account}`;
}

function ean(digits: string): string {
  const sum = [...digits].reduce((total, digit, i) => total + Number(digit) * (i % 2 ? 3 : 1), 0);
  return `${digits}${(10 - (sum % 10)) % 10}`;
}

/** A code that is written from some digits. */
function coded(names: string, length: number, write: (digits: string) => string): Kind {
  const make = (random: Random): string => write(random.text(DIGITS, length));
  const suggest: Kind['suggest'] = () => (setting) => Number(make(setting.random)) || undefined;
  return { names, forms: [made(make)], numbered: fromDigits(length, write), number: whole(1e9, 1e10), suggest };
}

const SHORT_OF_WHOLE = [0.01, 0.01, 0.5, 0.05, 0];

/** A price is near that of the particular thing, where the record is one, and small ones often end in 99. */
const priced: Kind['suggest'] = (hint, usual, style) => {
  const any = mostlySmall(hint, usual, style) as Suggestion;
  const thingOf = thingFinder(hint);
  return (setting) => {
    const own = (thingOf(setting)?.[2] ?? 0) * (0.8 + setting.random.float() * 0.45);
    const price = own || (any(setting) as number);
    if (price >= 1000) return Number(price.toPrecision(3));
    return Math.max(1, Math.round(price)) - (price > 2 ? (SHORT_OF_WHOLE[setting.random.below(5)] as number) : 0);
  };
};

const cents = (min: number, max: number): NumberStyle => ({ min, max, places: 2 });
const money = (names: string, role: string): Kind => ({
  names,
  role,
  number: cents(5, 500),
  scale: 'price',
  suggest: priced,
});

/** A vehicle's make is that of its model. */
const brand: Form = (lexicon, hint) =>
  written(hint.about?.subject === subjectNamed('vehicle') ? '{kind}' : '{brand}')(lexicon, hint);
const model: Form = (lexicon, hint) =>
  (hint.about?.subject === subjectNamed('vehicle')
    ? written('{thing}')
    : made((random) => `${random.text(UPPER, 2)}-${random.int(1, 9)}00`))(lexicon, hint);
const colour: Form = (lexicon, hint) =>
  (lexicon.isEnglish
    ? oneOf('black', 'white', 'red', 'blue', 'green', 'grey', 'silver', 'navy')
    : lexicon.has('color.human')
      ? listed('color.human')
      : hexColour)(lexicon, hint);

/** A code starts with the letters of what it is the code of, as in `INV-20418`. */
const reference: Form = (_, { words, about }) => {
  const prefix = (words.at(-2) ?? about?.noun ?? 'ref').slice(0, 3).toUpperCase();
  return ({ random }) => `${prefix}-${random.int(10_000, 99_999)}`;
};
const code = made((random) => random.text(UPPER, 4) + random.text(DIGITS, 4));
const promotion = made(
  (random) => random.pick(['SAVE', 'WELCOME', 'SPRING', 'SUMMER', 'THANKS', 'DEAL']) + random.int(1, 10) * 5,
);
const anyCode: Form = (lexicon, hint) =>
  (hint.about?.subject === subjectNamed('coupon') ? promotion : code)(lexicon, hint);
const withSerial: Numbering = (text, index) => `${text.replace(/\d+$/, '')}${10_000 + index}`;

export const COMMERCE: readonly Kind[] = [
  { names: 'brand make', role: 'brand', isNamed: true, forms: [brand], number: whole(1, 50) },
  { names: 'model modelnumber', isNamed: true, forms: [model] },
  among('material fabric', 'Cotton; Steel; Oak; Leather; Aluminium; Glass; Wool; Ceramic'),
  among('cuisine', 'Italian; Mexican; Indian; Japanese; Thai; French; Greek'),
  among('amenity facility', 'Wi-Fi; Parking; Pool; Air conditioning; Gym; Breakfast; Balcony'),
  {
    names: 'sku',
    forms: [made((random) => `${random.text(UPPER, 3)}-${random.text(DIGITS, 5)}`), code],
    numbered: withSerial,
  },
  {
    names: 'code',
    forms: [anyCode, made((random) => random.text(UPPER, 3))],
    number: whole(1000, 9999),
    alphabet: UPPER + DIGITS,
  },
  { names: 'coupon voucher couponcode promocode discountcode', forms: [promotion, code], alphabet: UPPER + DIGITS },
  {
    names: 'reference ref ordernumber invoicenumber referencenumber productnumber ticketnumber',
    forms: [reference],
    numbered: withSerial,
    number: whole(10_000, 99_999),
    alphabet: DIGITS,
  },
  {
    names:
      'serial serialnumber trackingnumber tracking imei passport passportnumber licensenumber licencenumber registrationnumber',
    forms: [made((random) => random.text(UPPER, 2) + random.text(DIGITS, 9))],
    number: whole(100_000, 999_999),
    alphabet: UPPER + DIGITS,
  },
  {
    names: 'plate registration platenumber licenseplate numberplate vehiclenumber',
    forms: [made((random) => `${random.text(UPPER, 3)}-${random.text(DIGITS, 4)}`)],
    numbered: withSerial,
  },
  {
    names: 'vin chassis chassisnumber',
    forms: [
      made(
        (random) => `1${random.text('ABCDEFGHJKLMNPRSTUVWXYZ', 4)}${random.text(DIGITS, 4)}RA${random.text(DIGITS, 6)}`,
      ),
    ],
    alphabet: DIGITS,
  },
  {
    names: 'swift swiftcode bic ifsc ifsccode',
    forms: [made((random) => `${random.text(UPPER, 4)}US33`)],
    alphabet: UPPER,
  },
  {
    names: 'wallet walletaddress contractaddress tokenaddress',
    forms: [made((random) => `0x${random.text(HEX, 40)}`)],
    numbered: inTail,
  },
  {
    names: 'flightnumber',
    forms: [made((random) => random.pick(['AA', 'BA', 'DL', 'LH', 'UA']) + random.int(100, 2999))],
    numbered: withSerial,
  },
  {
    names: 'seat seatnumber gate',
    forms: [made((random) => random.int(1, 30) + random.pick('ABCDEF'))],
    number: whole(1, 60),
  },
  { names: 'roomnumber', ...usually(101, 102, 104, 108, 201, 203, 207, 210, 302, 305, 311, 404) },
  coded('barcode ean gtin upc', 10, (digits) => ean(`20${digits}`)),
  coded(
    'isbn10',
    9,
    (digits) =>
      digits + '0123456789X'.charAt([...digits].reduce((sum, digit, i) => sum + Number(digit) * (i + 1), 0) % 11),
  ),
  coded('isbn', 9, (digits) => ean(`978${digits}`)),
  money('price fare', 'price'),
  money('cost costprice saleprice discountprice discountedprice offerprice purchaseprice', 'reduced'),
  money('mrp msrp originalprice oldprice regularprice compareatprice', 'raised'),
  money('total amount totalprice totalcost totalamount sum due paid payment gross', 'total'),
  money('subtotal subtotalprice netamount net', 'subtotal'),
  { names: 'tax vat taxamount taxprice', role: 'tax', number: cents(1, 25), suggest: mostlySmall },
  {
    names:
      'shipping freight shippingfee shippingcost shippingprice deliveryfee deliverycharge deliverycost deliveryprice shippingcharge',
    role: 'shipping',
    ...usually(0, 3.99, 4.99, 7.5, 9.99, 15),
  },
  {
    names: 'fee charge tip commission fine penalty surcharge cashback',
    number: cents(2, 120),
    suggest: (hint, usual, style) => priced({ ...hint, about: undefined }, usual, style),
  },
  { names: 'discount discountamount', role: 'discount', ...usually(5, 10, 10, 15, 20, 25), number: cents(0, 25) },
  { names: 'balance', number: cents(0, 10_000) },
  {
    ...small(
      'budget revenue profit income sales funding worth creditlimit allocation investment turnover',
      2000,
      200_000,
    ),
    number: cents(2000, 200_000),
  },
  small('rent deposit bonus allowance premium tuition earning deduction installment', 300, 4000),
  small('salary wage compensation ctc', 32_000, 160_000),
  small('hourlyrate payrate', 15, 120),
  small('cents', 199, 50_000),
  {
    names:
      'rate taxrate vatrate interestrate interest apr gst taxpercent taxpercentage vatpercent gstpercent commissionrate commissionpercent',
    isPercentage: true,
    ...usually(2.5, 4, 5, 6.5, 7.25, 8, 10, 12, 18),
  },
  {
    names: 'discountpercent discountpercentage discountrate',
    isPercentage: true,
    ...usually(5, 10, 10, 15, 20, 25, 30, 50),
  },
  coded('cardnumber creditcard', 9, (digits) => withCheckDigit(`424242${digits}`)),
  { names: 'cvv cvc', number: whole(100, 999) },
  coded('iban', 10, iban),
  { names: 'color colour', isNamed: true, forms: [colour, hexColour] },
  { names: 'hexcolor hexcolour colorcode colorhex backgroundcolor', forms: [hexColour], numbered: asColour },
];
