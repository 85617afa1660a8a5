/**
 * Short titles of the NAICS sectors and subsectors, and of the industry groups that states publish most. Codes that
 * the 2022 revision dropped are kept, since long histories have them, and so are Canada's own (41 and 91).
 */
const TITLES = `
11 Agriculture, forestry, fishing and hunting
111 Crop production
112 Animal production and aquaculture
113 Forestry and logging
1133 Logging
114 Fishing, hunting and trapping
115 Support activities for agriculture and forestry
21 Mining, quarrying, and oil and gas extraction
211 Oil and gas extraction
212 Mining, except oil and gas
2121 Coal mining
2122 Metal ore mining
2123 Nonmetallic mineral mining and quarrying
213 Support activities for mining
22 Utilities
221 Utilities
2211 Electric power generation, transmission and distribution
2212 Natural gas distribution
23 Construction
236 Construction of buildings
2361 Residential building construction
2362 Nonresidential building construction
237 Heavy and civil engineering construction
2371 Utility system construction
2373 Highway, street, and bridge construction
238 Specialty trade contractors
2381 Foundation, structure, and building exterior contractors
2382 Building equipment contractors
2383 Building finishing contractors
2389 Other specialty trade contractors
31-33 Manufacturing
311 Food manufacturing
3114 Fruit and vegetable preserving and specialty food manufacturing
3115 Dairy product manufacturing
3116 Animal slaughtering and processing
3117 Seafood product preparation and packaging
3118 Bakeries and tortilla manufacturing
312 Beverage and tobacco product manufacturing
313 Textile mills
314 Textile product mills
315 Apparel manufacturing
316 Leather and allied product manufacturing
321 Wood product manufacturing
3211 Sawmills and wood preservation
322 Paper manufacturing
323 Printing and related support activities
324 Petroleum and coal products manufacturing
325 Chemical manufacturing
3254 Pharmaceutical and medicine manufacturing
326 Plastics and rubber products manufacturing
327 Nonmetallic mineral product manufacturing
331 Primary metal manufacturing
332 Fabricated metal product manufacturing
333 Machinery manufacturing
334 Computer and electronic product manufacturing
3341 Computer and peripheral equipment manufacturing
3342 Communications equipment manufacturing
3344 Semiconductor and other electronic component manufacturing
3345 Navigational, measuring, electromedical, and control instruments manufacturing
335 Electrical equipment, appliance, and component manufacturing
336 Transportation equipment manufacturing
3361 Motor vehicle manufacturing
3362 Motor vehicle body and trailer manufacturing
3363 Motor vehicle parts manufacturing
3364 Aerospace product and parts manufacturing
3366 Ship and boat building
337 Furniture and related product manufacturing
339 Miscellaneous manufacturing
3391 Medical equipment and supplies manufacturing
42 Wholesale trade
423 Merchant wholesalers, durable goods
4234 Professional and commercial equipment and supplies merchant wholesalers
4238 Machinery, equipment, and supplies merchant wholesalers
424 Merchant wholesalers, nondurable goods
4243 Apparel, piece goods, and notions merchant wholesalers
4244 Grocery and related product merchant wholesalers
425 Wholesale trade agents and brokers
41 Wholesale trade
411 Farm product wholesalers
412 Petroleum wholesalers
413 Food, beverage and tobacco wholesalers
414 Personal and household goods wholesalers
415 Motor vehicle and parts wholesalers
416 Building material and supplies wholesalers
417 Machinery, equipment and supplies wholesalers
418 Miscellaneous wholesalers
419 Wholesale electronic markets, agents and brokers
44-45 Retail trade
441 Motor vehicle and parts dealers
4411 Automobile dealers
4413 Automotive parts, accessories, and tire retailers
442 Furniture and home furnishings stores
443 Electronics and appliance stores
444 Building material and garden equipment and supplies dealers
445 Food and beverage retailers
4451 Grocery and convenience retailers
446 Health and personal care stores
447 Gasoline stations
448 Clothing and clothing accessories stores
449 Furniture, home furnishings, electronics, and appliance retailers
451 Sporting goods, hobby, book, and music stores
452 General merchandise stores
4521 Department stores
453 Miscellaneous store retailers
454 Nonstore retailers
455 General merchandise retailers
4551 Department stores
4552 Warehouse clubs, supercenters, and other general merchandise retailers
456 Health and personal care retailers
457 Gasoline stations and fuel dealers
458 Clothing, clothing accessories, shoe, and jewelry retailers
4581 Clothing and clothing accessories retailers
459 Sporting goods, hobby, musical instrument, book, and miscellaneous retailers
48-49 Transportation and warehousing
481 Air transportation
482 Rail transportation
483 Water transportation
484 Truck transportation
485 Transit and ground passenger transportation
486 Pipeline transportation
487 Scenic and sightseeing transportation
488 Support activities for transportation
4881 Support activities for air transportation
491 Postal service
492 Couriers and messengers
493 Warehousing and storage
51 Information
511 Publishing industries, except internet
512 Motion picture and sound recording industries
513 Publishing industries
5131 Newspaper, periodical, book, and directory publishers
5132 Software publishers
515 Broadcasting, except internet
516 Broadcasting and content providers
5161 Radio and television broadcasting stations
5162 Media streaming, social networks, and other content providers
517 Telecommunications
518 Data processing, hosting, and related services
519 Other information services
52 Finance and insurance
521 Monetary authorities, central bank
522 Credit intermediation and related activities
5221 Depository credit intermediation
52211 Commercial banking
5222 Nondepository credit intermediation
5223 Activities related to credit intermediation
523 Securities, commodity contracts, and other financial investments
5231 Securities and commodity contracts intermediation and brokerage
524 Insurance carriers and related activities
5241 Insurance carriers
5242 Agencies, brokerages, and other insurance related activities
525 Funds, trusts, and other financial vehicles
526 Funds and other financial vehicles
53 Real estate and rental and leasing
531 Real estate
5311 Lessors of real estate
532 Rental and leasing services
533 Lessors of nonfinancial intangible assets
54 Professional, scientific, and technical services
541 Professional, scientific, and technical services
5411 Legal services
5412 Accounting, tax preparation, bookkeeping, and payroll services
5413 Architectural, engineering, and related services
5414 Specialized design services
5415 Computer systems design and related services
5416 Management, scientific, and technical consulting services
5417 Scientific research and development services
5418 Advertising, public relations, and related services
5419 Other professional, scientific, and technical services
55 Management of companies and enterprises
551 Management of companies and enterprises
56 Administrative and support and waste management and remediation services
561 Administrative and support services
5613 Employment services
56132 Temporary help services
5614 Business support services
5616 Investigation and security services
5617 Services to buildings and dwellings
562 Waste management and remediation services
61 Educational services
611 Educational services
6111 Elementary and secondary schools
6112 Junior colleges
6113 Colleges, universities, and professional schools
62 Health care and social assistance
621 Ambulatory health care services
6211 Offices of physicians
6212 Offices of dentists
6213 Offices of other health practitioners
6214 Outpatient care centers
6215 Medical and diagnostic laboratories
6216 Home health care services
622 Hospitals
6221 General medical and surgical hospitals
6223 Specialty hospitals, except psychiatric and substance abuse
623 Nursing and residential care facilities
6231 Skilled nursing care facilities
6232 Residential disability, mental health, and substance abuse facilities
6233 Continuing care retirement communities and assisted living facilities
624 Social assistance
6241 Individual and family services
6242 Community food and housing, and emergency and other relief services
6243 Vocational rehabilitation services
6244 Child care services
71 Arts, entertainment, and recreation
711 Performing arts, spectator sports, and related industries
7113 Promoters of performing arts, sports, and similar events
712 Museums, historical sites, and similar institutions
713 Amusement, gambling, and recreation industries
7132 Gambling industries
72 Accommodation and food services
721 Accommodation
7211 Traveler accommodation
72112 Casino hotels
722 Food services and drinking places
7223 Special food services
7224 Drinking places
7225 Restaurants and other eating places
722511 Full-service restaurants
722513 Limited-service restaurants
81 Other services, except public administration
811 Repair and maintenance
8111 Automotive repair and maintenance
812 Personal and laundry services
813 Religious, grantmaking, civic, professional, and similar organizations
814 Private households
92 Public administration
921 Executive, legislative, and other general government support
922 Justice, public order, and safety activities
923 Administration of human resource programs
924 Administration of environmental quality programs
925 Administration of housing programs, urban planning, and community development
926 Administration of economic programs
927 Space research and technology
928 National security and international affairs
91 Public administration
911 Federal public administration
912 Provincial and territorial public administration
913 Local, municipal and regional public administration
914 Indigenous public administration
919 International public administration
99 Unclassified
`;

export const NAICS_TITLES: ReadonlyMap<string, string> = new Map(
  TITLES.trim()
    .split("\n")
    .map((line) => [line.slice(0, line.indexOf(" ")), line.slice(line.indexOf(" ") + 1)]),
);
