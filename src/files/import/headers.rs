//! The column names that ERP systems and people use.

use std::{collections::HashMap, sync::LazyLock};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Role {
    Part,
    Operation,
    Machine,
    Route,
    Quantity,
    Revision,
    Cost,
    /// One of the `WCTR 1`, `WCTR 2` of a wide routing.
    Step,
    Ordered,
    Shared,
}

impl Role {
    /// Those that a user can give to a column.
    pub const CHOSEN: [Self; 8] = [
        Self::Part,
        Self::Operation,
        Self::Machine,
        Self::Route,
        Self::Quantity,
        Self::Revision,
        Self::Cost,
        Self::Step,
    ];

    pub fn name(self) -> &'static str {
        ["part", "operation", "machine", "route", "quantity", "revision", "cost", "step", "ordered", "shared"]
            [self as usize]
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        let own = Self::CHOSEN.into_iter().find(|role| role.name() == name.trim());
        own.or_else(|| meaning(name).map(|(role, _)| role))
    }
}

/// For each role, the names that surely mean it, then those that do if no other column does.
const NAMES: [(Role, &str, &str); 9] = [
    (
        Role::Part,
        "part parts partno partnr partnum partnumber partid partcode matnr material materialno materialnumber \
         materialnummer item itemno itemnum itemnumber itemid itemcode job bom bomid artikel artikelnr artikelnummer \
         teil teilenr teilenummer sachnummer 품번 부품 부품번호 품목 품목코드 자재",
        "partname itemname product products productno productid productcode productnumber productname component \
         components sku pn jobno jobnum jobnumber drawing drawingno article piece pieza 품명 부품명 제품",
    ),
    (
        Role::Operation,
        "operation operationno operationnr operationnum operationnumber operationseq operationsequence op opno opnr \
         opnum opnumber opseq opsequence oper operno opernum operseq opr oprno oprnum oprseq vornr sequence sequenceid \
         sequenceno sequencenumber seq seqno seqnum step stepno stepnumber vorgang arbeitsgang afo 공정순서 공정번호 순서",
        "activity operationactivity operationid routingstep pos position 순번",
    ),
    (
        Role::Machine,
        "machine machines machineid machineno machinenumber machinecode workcenter workcenters workcentre workcentres \
         workcenterid workcentreid workcenterno workcentreno workcentercode workcentrecode workctr wctr wc arbpl \
         resourcegrpid resourceid workstation arbeitsplatz maschine 설비 설비코드 기계 작업장",
        "machinename workcentername workcentrename machinetype resource resourcegroup resourcegrp equipment station \
         mc maquina máquina poste 설비명 기계명",
    ),
    (
        Role::Route,
        "route routes routing routings machinesequence processroute processsequence processflow arbeitsplan 공정경로 경로",
        "path flow operations steps",
    ),
    (
        Role::Quantity,
        "quantity qty volume demand annualqty annualquantity annualvolume annualdemand annualusage yearlyqty \
         yearlyquantity yearlyvolume yearlydemand qtyyear qtyperyear productionvolume productionquantity eau menge \
         jahresmenge stückzahl bedarf jahresbedarf 생산량 수량 수요 수요량 연간수량",
        "vol units pcs pieces orderqty orderquantity prodqty productqty runqty forecast anzahl quantité cantidad",
    ),
    (
        Role::Revision,
        "revision revisionnum revisionno rev revno revnum revlevel version alternate alternative alt altmethod \
         alternaterouting altrouting altroute routingversion routingrevision routingno routingid routeid routeno variant \
         plnal plnnr groupcounter plant werks werk variante 리비전 버전 개정",
        "",
    ),
    (
        Role::Cost,
        "cost costs price prices purchaseprice purchasecost machinecost machineprice unitcost unitprice investment \
         capex preis kosten anschaffungskosten 가격 비용 구입비용 단가",
        "",
    ),
    (Role::Ordered, "ordered", ""),
    (Role::Shared, "shared", ""),
];

/// What may stand before a step's number, the likelier first: beside `WC 1`, `Op 1` is no work centre.
const STEP_STEMS: [&str; 2] = [
    "wctr wc workcenter workcentre workctr machine resource station arbpl maschine 설비",
    "op oper operation step seq process 공정",
];
const TOTALS: &str = "total totals grandtotal subtotal sum summe gesamt gesamtsumme zwischensumme ergebnis gesamtergebnis 합계 총계 소계";

/// Letters and digits only, in lower case, without a unit in brackets.
pub(super) fn plain(header: &str) -> String {
    let named = header.split(['(', '[']).find(|piece| !piece.trim().is_empty()).unwrap_or_default();
    named.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The role that a header suggests, and how sure that is: 0 is surest.
pub(super) fn meaning(header: &str) -> Option<(Role, usize)> {
    static KNOWN: LazyLock<HashMap<&str, (Role, usize)>> = LazyLock::new(|| {
        let tiers =
            NAMES.into_iter().flat_map(|(role, sure, likely)| [(sure, (role, 0)), (likely, (role, 1))]);
        tiers.flat_map(|(names, meaning)| names.split_whitespace().map(move |name| (name, meaning))).collect()
    });
    let known = |header: &str| KNOWN.get(plain(header).as_str()).copied();
    // A table's name in front: `JobOper_OprSeq`, `PLPO.VORNR`, `PLPO-VORNR`, `Operations/Work Center`.
    let unprefixed = || {
        let (table, column) = header.split_once(['_', '.', '/', '-'])?;
        let is_table = table.len() > 3
            && !table.contains(' ')
            && (column.len() > 3 || plain(table).starts_with("job") || plain(column) == "wc");
        known(column)
            .filter(|_| is_table)
            .map(|(role, doubt)| (role, doubt + 2 * usize::from(!plain(table).starts_with("job"))))
    };
    known(header).or_else(unprefixed).or_else(|| step(header).map(|(doubt, _)| (Role::Step, doubt)))
}

/// For `WCTR 3`: how sure it is a step, and its number.
pub(super) fn step(header: &str) -> Option<(usize, u64)> {
    let plain = plain(header);
    let stem = plain.trim_end_matches(|c: char| c.is_ascii_digit());
    let doubt = STEP_STEMS.iter().position(|stems| stems.split(' ').any(|known| known == stem))?;
    Some((doubt, plain[stem.len()..].parse().ok()?))
}

pub(in crate::files) fn known_headers(row: &[&str]) -> usize {
    row.iter().filter(|header| meaning(header).is_some()).count()
}

pub(super) fn names_routes(sheet: &str) -> bool {
    meaning(sheet) == Some((Role::Route, 0))
}

/// `Total`, `Grand total`, `Total 00417`, `00417 Total`.
pub(super) fn is_total(text: &str) -> bool {
    let is_word = |word: &str| {
        let word = plain(word);
        TOTALS.split(' ').any(|total| total == word)
    };
    let mut words = text.split_whitespace();
    words.next().is_some_and(is_word) || words.next_back().is_some_and(is_word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_in_the_interface_is_known() {
        let names = [
            (Role::Part, "MATNR,Material,PartNum,Job,Part_Number,Item,bom_id,BOM,JobHead_PartNum, part NO. "),
            (Role::Operation, "VORNR,Operation,OprSeq,Sequence,OperNum,sequence_id,JobOper_OprSeq"),
            (
                Role::Machine,
                "ARBPL,Work center,ResourceGrpId,ResourceId,Work_Center,Wc,workcenter_id,workstation",
            ),
            (Role::Quantity, "Annual Qty,Quantity (pcs)"),
        ];
        for (role, headers) in names {
            headers.split(',').for_each(|header| assert_eq!(meaning(header), Some((role, 0)), "{header}"));
        }
        assert_eq!(["Part description", "Setup_Qty", "Machine time"].map(meaning), [None; 3]);
    }
}
