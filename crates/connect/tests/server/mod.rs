//! A DNS server on loopback, with a small fixed world.

use std::net::{SocketAddr, UdpSocket};
use std::sync::{Arc, Mutex};
use std::thread;

use hickory_proto::op::{Message, OpCode, ResponseCode};
use hickory_proto::rr::rdata::{A, AAAA, NS, SOA, TXT};
use hickory_proto::rr::{Name, RData, Record};

pub struct Server {
    pub address: SocketAddr,
    asked: Arc<Mutex<Vec<String>>>,
}

impl Server {
    /// It runs until the tests end.
    pub fn start() -> Self {
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        let server = Self {
            address: socket.local_addr().unwrap(),
            asked: Arc::default(),
        };
        let asked = Arc::clone(&server.asked);
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok((len, client)) = socket.recv_from(&mut buffer) {
                let request = Message::from_vec(&buffer[..len]).unwrap();
                let query = &request.queries[0];
                let question = format!("{} {}", query.query_type(), query.name());
                asked.lock().unwrap().push(question.clone());
                if !question.contains("silent") {
                    socket
                        .send_to(&respond(&request, &question).to_vec().unwrap(), client)
                        .unwrap();
                }
            }
        });
        server
    }

    /// Every question so far, such as `A shop.test.`.
    pub fn asked(&self) -> Vec<String> {
        self.asked.lock().unwrap().clone()
    }
}

fn respond(request: &Message, question: &str) -> Message {
    let name = |text| Name::from_ascii(text).unwrap();
    let mut response = Message::response(request.metadata.id, OpCode::Query);
    response.add_queries(request.queries.clone());
    let data = match question {
        "NS shop.test." => RData::NS(NS(name("ns1.park.test."))),
        "A www.shop.test." => RData::A(A::new(192, 0, 2, 7)),
        "AAAA www.shop.test." => RData::AAAA(AAAA::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, 7)),
        "A ns1.park.test." => RData::A(A::new(198, 51, 100, 1)),
        "TXT 7.2.0.192.asn.test." => {
            RData::TXT(TXT::try_from("64496 64497 | 192.0.2.0/24 | 1".to_owned()).unwrap())
        }
        _ if question.contains("broken") => {
            response.metadata.response_code = ResponseCode::ServFail;
            return response;
        }
        _ => {
            let soa = SOA::new(name("ns.test."), name("admin.test."), 1, 300, 300, 300, 300);
            response.add_authority(Record::from_rdata(name("test."), 300, RData::SOA(soa)));
            response.metadata.response_code = ResponseCode::NXDomain;
            return response;
        }
    };
    response.add_answer(Record::from_rdata(
        request.queries[0].name().clone(),
        300,
        data,
    ));
    response
}
