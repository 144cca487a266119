//! What the words of a header hint at, in the languages that plants export in. A hint gives no role by itself: it is
//! a prior for what the content shows, and puts a question's answers in order.

use std::sync::LazyLock;

use itertools::Itertools;
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use super::words::words;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Part,
    Order,
    Machine,
    /// A step, or what is done at it.
    Process,
    Sequence,
    Route,
    Quantity,
    /// What is wanted or planned, as against what is done or in stock.
    Planned,
    Done,
    Description,
    Group,
    Time,
    Setup,
    /// The same however many pieces are made.
    Fixed,
    Date,
    Start,
    End,
    Component,
    Parent,
    Revision,
    /// People, firms, places and states, which are no parts or machines.
    OtherName,
    /// Sizes, money and losses, which are no volumes.
    OtherAmount,
}

/// A stem that ends in `*` may start a word, and one that starts with `*` may stand anywhere in it, as may any stem in
/// a script without spaces. Accents do not count. The topics are in their own order.
const STEMS: [(Topic, &str); 22] = [
    (
        Topic::Part,
        "part parts partn* partd* item* *itemno product products *prod *produto* *producto* *acabado produit* prodotto produkt produkty \
         artic* artik* artigo* material materiale materiel teil teile* peca pieza piece pezzo ref referenc* sku model* \
         nimike* tuote* osa wyrob* detal* indeks vyrobek dil urun parca malzeme termek cikk* onderdeel detalj \
         издели* детал* номенклатур* артикул* продукт* 产品 產品 零件 物料 图号 料号 料號 品号 品名 品番 品目 製品 部品 품번 품목 품명 제품 부품",
    ),
    (
        Topic::Order,
        "order ordern* orderid ordem ordens orden ordre ordine pedido of wo job jobn* jobid *auftrag* case caseid ticket lot lote \
         lotto batch run serial tilaus* tyonumero zlecen* zakazk* siparis* emri commessa odp \
         заказ* наряд* парти* 工单 工單 订单 訂單 任务单 批号 製番 指図 オーダ 오더 지시 로트",
    ),
    (
        Topic::Machine,
        "*machine* mach maq maquina* macchin* *maschine* maskin* maszyn* makin* masin* mesin stroj* gep kone* tezgah* \
         *workcent* wc centre center centro centrot* centrod* ctr *station* stn* estac* resource* ressource* recurso* risorsa equ equip* eqp* poste puesto \
         posto *arbeitsplatz* arbpl* anlage werkplek tyopiste* kuormitus* stanowisk* gniazdo pracovist* merkez* linha linea linie ligne \
         стан* оборудован* рц 设备 設備 机台 機台 机床 机器 機器 機械 工位 工作中心 作業区 产线 설비 기계 호기 작업장",
    ),
    (
        Topic::Process,
        "op oper opr operation* operac* operaz* operatie operasyon* *vorgang* arbeitsgang* proc* proses step* stage task* \
         activit* atividade fase phase etap* paso vaihe* tyovaihe* bewerking muvelet islem \
         операци* этап* 工序 工步 工程 공정",
    ),
    (
        Topic::Sequence,
        "*seq* sort display secuencia *folge* sira* jarjestys kolejnosc poradi volgorde ordning порядок 顺序 順序 序号 順 순서 순번",
    ),
    (
        Topic::Route,
        "route* routing* rota rotas ruta* roteiro* gamme* ciclo path flow plan *ablauf* reitti* marszruta \
         маршрут* 路线 路線 列表 경로",
    ),
    (
        Topic::Quantity,
        "*qty* *quantit* quantidade* qtd* qte* qta cant cantidad* *menge* *stuckzahl* anzahl volum* demand* *bedarf* \
         pcs pieces units aantal antal* antall *maara* kpl ilosc mnozstvi pocet miktar* adet mennyiseg jumlah \
         количеств* кол объем* 数量 數量 计划数 計画数 件数 个数 产量 需求 수량 생산량",
    ),
    (
        Topic::Planned,
        "est estimated required req order ordered job wo work plan planned prod production make target total annual \
         yearly year monthly month forecast part item lot batch run released to of the de da teorica prevista ordem orden anual annuelle jahres auftrags vuosi \
         soll 工单 计划 订单",
    ),
    (
        Topic::Done,
        "done complet* good produced produzid* producid* fabricad* boa buena* gut* ist *ruckgemeld* confirm* reported yield \
         良品数 合格 完成 报工数 実績 양품 실적",
    ),
    (
        Topic::Description,
        "desc* *name text* txt* nom nome nombre naam namn navn nazw* nazev nimi nimitys kuvaus opis denomin* design* \
         *bezeichnung* benennung libelle omschrijving adi tanim* наименован* назван* описан* 名 描述 명",
    ),
    (
        Topic::Group,
        "*type group* grp* *gruppe* grupo* famil* *fam class* categor* tipo typ 类型 組 组 유형 그룹",
    ),
    (
        Topic::Time,
        "*time times *zeit *zeiten *dauer duration* durac* duree durata tempo* tiempo* temps *tijd *tid *aika czas* cas \
         sure* ido tj takt врем* длительн* 工时 工時 时长 时间 時間 节拍 시간",
    ),
    (
        Topic::Setup,
        "*setup* rust* ruest* *changeover* prepara* reglage attrezz* asetus* omstel* stall* przezbroj* tpz hazirlik \
         наладк* 准备 準備 段取 换型 调机 調機 준비 셋업",
    ),
    (
        Topic::Fixed,
        "fixed fixedtime fix fixe fixo fijo fisso fixzeit* festzeit* vaste kiintea staly sabit фиксир* 固定 고정",
    ),
    (
        Topic::Date,
        "*date *datum data fecha dt day hora heure pvm paiva* tarih* year month week ano jahr rok дата 日期 日付 일자",
    ),
    (
        Topic::Start,
        "*start* *begin* ini inicio inizio debut alku* aloitus* poczatek rozpocz* zacatek basla* начал* 开始 開始 시작",
    ),
    (
        Topic::End,
        "end *ende finish* fim fin fine termino einde slut* loppu* lopetus* koniec zakoncz* konec bitis \
         оконч* конец 结束 結束 終了 종료",
    ),
    (Topic::Component, "compon* composant* *komponent* idnrk ingredient* child raw 子件 组件 原料"),
    (
        Topic::Parent,
        "parent* assembly assy nha *baugruppe* ubergeordnet* pai padre 父 母件 上级 上層 成品件号 親 모품 상위",
    ),
    (Topic::Revision, "rev revis* versi* versao alt altern* varia* wersja верси* 版本 버전"),
    (
        Topic::OtherName,
        "operator* operador* operateur* operario* operatore worker* employee* user* usuario mitarbeiter* person* \
         tekija tyontekija pracownik customer* client* kunde* asiakas vendor* supplier* lieferant* fornecedor* \
         proveedor* fournisseur* shift turno schicht vuoro status state estado tila company mandt *wrk firma plant site factory \
         comment* note* remark* colour color uom modif* changed updated creat* alterac* geandert 创建 修改 更新 人 状态 狀態 客户 供应商 单位 班次 备注 작업자 고객 상태",
    ),
    (
        Topic::OtherAmount,
        "*weight* *gewicht* peso* poids paino* waga masa kg length width height thick* dia diam* size mm area *price* \
         *preis* preco precio prix hinta cena *cost* *kosten* custo* value rate cadenc* *speed* prio* percent* pct scrap* \
         reject* defect* *ausschuss* refugo ruim stock hand inventory minimum maximum base crew operators workers level days \
         lead arrival queue wait* move transport* warte* liege* espera attente odotus* 等待 \
         вес цена 重量 单价 价格 不良 废品 优先 중량 단가 불량",
    ),
];

/// The topics of one header.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Hints(u32);

impl Hints {
    pub fn of(header: &str) -> Self {
        Self(words(header.trim_start_matches("case:")).iter().fold(0, |topics, word| topics | of_word(word)))
    }

    /// What names such as `Machine 1` and `Machine 2` say of their column, where it has no header.
    pub fn of_names<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let shared = names.map(|name| Self::of(name).0).reduce(|a, b| a & b).unwrap_or(0);
        Self(shared & (1 << Topic::Part as u32 | 1 << Topic::Machine as u32))
    }

    pub fn has(self, topic: Topic) -> bool {
        self.0 >> topic as u32 & 1 == 1
    }

    pub fn has_any(self, topics: &[Topic]) -> bool {
        topics.iter().any(|&topic| self.has(topic))
    }
}

/// Whether a header says quantity, and beyond that only that it is the planned one: `Est_Required_Qty`.
pub fn names_planned_quantity(header: &str) -> bool {
    // What is left of a word without a stem for a quantity, which may have an ending.
    let qualifier = |word: &String| {
        let stems = STEMS[Topic::Quantity as usize]
            .1
            .split_whitespace()
            .map(|stem| unaccented(stem.trim_matches('*')));
        let word = unaccented(word);
        let rests = stems.filter_map(|stem| {
            let (before, after) = word.split_once(&stem)?;
            (after.is_empty() || (stem.len() > 4 && after.len() <= 4)).then(|| before.to_owned())
        });
        rests.min_by_key(String::len)
    };
    let is_planned =
        |word: &str| word.is_empty() || STEMS[Topic::Planned as usize].1.split_whitespace().contains(&word);
    let words = words(header);
    words.iter().any(|word| qualifier(word).is_some())
        && words.iter().all(|word| is_planned(&qualifier(word).unwrap_or_else(|| unaccented(word))))
}

fn unaccented(word: &str) -> String {
    let plain = |c: char| match c {
        'ı' => 'i',
        'ł' => 'l',
        _ => c,
    };
    word.nfd().filter(|&c| !is_combining_mark(c)).map(plain).nfc().collect()
}

fn of_word(word: &str) -> u32 {
    static PATTERNS: LazyLock<Vec<(u32, String)>> = LazyLock::new(|| {
        let stems =
            STEMS.iter().flat_map(|(topic, stems)| stems.split_whitespace().map(move |stem| (topic, stem)));
        // A space stands for the edge of a word.
        let pattern = |stem: &str| match stem.starts_with(|c| c >= '\u{3000}') {
            true => stem.to_owned(),
            false => format!(" {stem} ").replace(" *", "").replace("* ", ""),
        };
        stems.map(|(&topic, stem)| (1 << topic as u32, unaccented(&pattern(stem)))).collect()
    });
    let word = format!(" {} ", unaccented(word));
    PATTERNS.iter().filter(|pattern| word.contains(&pattern.1)).fold(0, |topics, pattern| topics | pattern.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stems_match_whatever_the_accents_and_compounds() {
        let headers = [
            (Topic::Quantity, "Qtd.teórica,Vuosimäärä,ILOŚĆ,工单计划数,Количество,ipgmqty"),
            (Topic::Machine, "Centro trabalho,Máquina,Tezgâh No,设备机台,actual_machine_id"),
        ];
        for (topic, headers) in headers {
            headers.split(',').for_each(|header| assert!(Hints::of(header).has(topic), "{header}"));
        }
        assert_eq!(Hints::of("Department"), Hints::default());
    }

    #[test]
    fn only_a_planned_quantity_is_taken_for_one() {
        let headers =
            ["Est_Required_Qty", "Qtd.teórica", "Qty on hand", "Component qty", "Fehlmenge", "焊点数量"];
        assert_eq!(headers.map(names_planned_quantity), [true, true, false, false, false, false]);
    }
}
