import { asTimeOfDay } from '../numbering.ts';
import { type Kind, made } from './kind.ts';

const twoDigits = (value: number): string => String(value).padStart(2, '0');

export const TIMES: readonly Kind[] = [
  {
    names:
      'createdat created createdon createddate creationdate datecreated insertedat registeredat joinedat createtime creationtime createdtime',
    date: { from: -3, to: -0.1 },
  },
  {
    names:
      'updatedat updated updatedon updateddate modified modifiedat lastmodified lastupdated deletedat publishedat completedat lastlogin lastloginat lastseenat updatetime updatedtime modifiedtime lastmod',
    date: { from: -1, to: 0 },
  },
  { names: 'birthdate birthday dateofbirth dob born bornat', date: { from: -80, to: -18.1, days: true } },
  { names: 'startdate startat startsat startedat starttime fromdate validfrom checkin', date: { from: -1, to: 0 } },
  { names: 'enddate endat endsat endedat endtime todate validto validuntil checkout', date: { from: 0, to: 0.5 } },
  { names: 'expiresat expires expiry expirydate expirationdate duedate dueat deadline', date: { from: 0.05, to: 1 } },
  { names: 'timestamp date datetime at', date: { from: -3, to: 0 } },
  {
    names: 'time',
    forms: [made((random) => `${twoDigits(random.int(6, 22))}:${twoDigits(random.below(4) * 15)}`)],
    numbered: asTimeOfDay,
  },
  { names: 'year', number: { min: 1990, max: 2025, places: 0 } },
  { names: 'birthyear yearofbirth', number: { min: 1945, max: 2006, places: 0 } },
  { names: 'expyear expiryyear expirationyear', number: { min: 2030, max: 2039, places: 0 } },
  { names: 'month', number: { min: 1, max: 12, places: 0 } },
  { names: 'day', number: { min: 1, max: 28, places: 0 } },
  { names: 'hour', number: { min: 0, max: 23, places: 0 } },
  { names: 'duration minutes seconds minute', number: { min: 1, max: 59, places: 0 } },
];
