import { DAYS, type Subject } from './subject.ts';

const BIOS = `(Enjoys|Loves) (hiking|cooking|photography|cycling|gardening) and (reading|travel|live music|board games).;
  Has (five|eight|ten|twelve) years of experience in (sales|design|engineering|education|finance).;
  (Curious|Friendly|Organised|Creative) by nature, and always keen to learn something new.; Lives in {city} and works with (small|remote|international) teams.`;

const person = {
  isPerson: true,
  titles: '{job}',
  descriptions: BIOS,
  notes:
    'Prefers to be contacted by (email|phone) in the (morning|afternoon).; Details confirmed (by phone|in person).; Follow up (next week|at the end of the month).',
  statuses: 'pending; active; active; active; inactive',
  weight: [52, 105],
  height: [152, 195],
} as const;

export const PEOPLE: readonly Subject[] = [
  {
    ...person,
    nouns: `user person people member profile contact author owner admin administrator individual signup register registration subscriber participant attendee
      guest passenger traveler traveller visitor recipient receiver sender creator reviewer editor artist actor director writer player friend follower volunteer donor
      parent guardian father mother spouse nominee beneficiary holder cardholder accountholder payer payee assignee reporter approver requester maintainer
      speaker organizer organiser host leader referee witness moderator composer singer producer photographer founder ceo resident landlord buyer caller mechanic borrower lender invitee voter influencer captain pilot inspector auditor cast crew bride groom`,
    clues: 'firstname! lastname! password! username! dob birth gender email avatar bio age phone mobile',
    types: 'standard; standard; premium; admin; guest',
  },
  {
    ...person,
    nouns: 'customer client lead prospect shopper consumer',
    types: 'individual; individual; business; wholesale',
  },
  {
    ...person,
    nouns:
      'employee staff worker manager supervisor agent driver rider courier technician engineer developer candidate applicant recruiter salesperson cashier waiter chef operator officer consultant rep',
    clues: 'salary! hire! designation! joining! department employee',
    types: 'full-time; full-time; part-time; contractor; intern',
    age: [21, 64],
    price: [15, 95],
    span: [180 * DAYS, 1500 * DAYS],
  },
  {
    ...person,
    nouns: 'student pupil learner trainee',
    means: { level: 'grade' },
    clues: 'roll! gpa! enrollment grade',
    age: [16, 27],
    types: 'full-time; part-time; exchange',
  },
  { ...person, nouns: 'child children kid dependent', age: [2, 16], weight: [12, 60], height: [85, 170] },
  {
    ...person,
    nouns: 'teacher instructor tutor professor lecturer mentor trainer coach',
    age: [26, 66],
    price: [20, 90],
    titles: 'Teacher; Senior Teacher; Lecturer; Professor; Tutor',
  },
  {
    ...person,
    nouns: 'patient',
    means: { frequency: 'dosing', condition: 'diagnosis' },
    clues: 'blood! allergy! symptom medical',
    types: 'inpatient; outpatient; emergency',
    descriptions: '{health}',
    notes: '{health}',
  },
  {
    ...person,
    nouns: 'doctor physician nurse dentist therapist surgeon practitioner vet',
    clues: 'specialization! specialty! speciality!',
    titles: 'General Practitioner; Consultant; Senior Physician; Surgeon; Resident',
    descriptions:
      'Has practised (family medicine|cardiology|pediatrics) for over (ten|fifteen) years.; Takes time to explain each step of a treatment.; Sees new patients on (Mondays|Wednesdays|Fridays).',
    age: [29, 68],
    price: [40, 250],
  },
  {
    nouns:
      'company organization organisation org business employer vendor supplier manufacturer publisher partner agency firm carrier shipper distributor provider merchant tenant seller sponsor contractor enterprise corporation insurer studio franchise franchisee',
    clues: 'industry! founded! vat gst website',
    names:
      '{brand} (Systems|Group|Solutions|Industries|Supply|Partners|Labs|Trading|Logistics|Media); {last} & {last}; {last} (Consulting|Holdings|Enterprises)( Inc.| LLC| Ltd|)',
    descriptions:
      'A (family-owned|growing|regional) business serving customers since (1998|2005|2012|2016).; We (design|supply|build) reliable products for (small businesses|homes and offices).; Known for friendly service and (fair prices|quick delivery).',
    types: 'corporation; partnership; startup; nonprofit',
    categories:
      'Technology; Retail; Healthcare; Finance; Manufacturing; Education; Logistics; Construction; Hospitality',
    statuses: 'pending; active; active; inactive',
  },
  {
    nouns: 'brand make',
    names: '{brand}',
    descriptions:
      'Everyday products that are made to last.; Known for simple design and fair prices.; Making quality goods since (1985|1999|2008).',
  },
  {
    nouns: 'team group department dept division workspace squad committee community club guild',
    names:
      '(Engineering|Marketing|Sales|Design|Finance|Support|Operations|Research|Legal|Product|Security|Human Resources)',
    descriptions:
      'Responsible for (planning|daily operations|customer projects|quality and training).; Meets every (Monday|Wednesday|Thursday) to agree on priorities.; A place to share updates and ask for help.',
    types: 'public; private; internal',
    capacity: [4, 50],
  },
  {
    nouns: 'role',
    clues: 'permission!',
    names:
      'Administrator; Editor; Viewer; Manager; Member; Moderator; Support; Accountant; Owner; Guest; Analyst; Auditor',
    descriptions:
      'Can (view|create and edit|approve|manage) (orders|reports|users|content|invoices).; Has read-only access to most areas.',
  },
  {
    nouns: 'permission privilege right',
    names: '(read|create|update|delete|export):(users|orders|reports|posts|invoices|settings)',
    descriptions: 'Allows a user to (view|change|export) (orders|reports|settings).',
  },
  {
    nouns: 'pet animal dog cat',
    clues: 'breed! species! vaccinated!',
    names: 'Bella; Max; Luna; Charlie; Daisy; Milo; Coco; Rocky; Lucy; Oliver; Nala; Teddy; Ruby; Leo',
    types: 'dog; cat; rabbit; bird',
    descriptions:
      '(Friendly|Playful|Gentle|Calm) and good with (children|other pets).; Loves (long walks|sleeping in the sun).',
    age: [1, 14],
    weight: [2, 35],
    height: [20, 70],
    price: [50, 900],
  },
];
