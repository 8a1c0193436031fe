const Bytelane = {};

export = Bytelane;
