// The host interface of late_lcd. It only posts transfers; DL alone changes at the strobe.
module late_lcd_bus (
    input  wire       rst,
    input  wire       parallel,
    input  wire       a0,
    input  wire       rnw,
    input  wire       strobe,
    input  wire [7:0] d_in,
    input  wire [7:0] status,
    input  wire [7:0] data,
    output wire [7:0] d_out,
    output wire [7:0] d_oe,
    output wire [3:0] posted,   // counts transfers, status reads aside
    output wire [9:0] transfer  // {RS, RW, byte} of the latest
);

  reg eight_bits = 1, low_nibble = 0;
  reg [3:0] high_nibble = 0, parallel_posted = 0;
  reg [9:0] parallel_transfer = 0;

  wire [7:0] written = eight_bits ? d_in : {high_nibble, d_in[7:4]};

  always @(negedge strobe or posedge rst)
    if (rst) {eight_bits, low_nibble, parallel_posted} <= 6'b10_0000;
    else if (parallel) begin
      high_nibble <= d_in[7:4];
      low_nibble  <= !eight_bits && !low_nibble;
      if ((eight_bits || low_nibble) && (a0 || !rnw)) begin
        parallel_transfer <= {a0, rnw, written};
        parallel_posted   <= parallel_posted + 4'd1;
        if (!a0 && written[7:5] == 3'b001) eight_bits <= written[4];
      end
    end

  // The serial bus keeps the last 15 bits, and counts from -3 at RW to 0 at the first data bit.
  localparam HUNTING = -4;

  reg [14:0] history = 0;
  reg serial_rs = 0, serial_rw = 0;
  reg [3:0] serial_posted = 0;
  reg [9:0] serial_transfer = 0;
  integer position = HUNTING;

  wire deselected = a0 || parallel;
  wire in_start_byte = position > HUNTING && position < 0;

  always @(posedge strobe or posedge deselected or posedge rst)
    if (rst || deselected) begin
      position <= HUNTING;
      history  <= 0;
      if (rst) serial_posted <= 0;
    end else begin
      history <= {rnw && !in_start_byte, history[14:1]};
      if (position == -3) serial_rw <= rnw;
      if (position == -2) serial_rs <= rnw;
      if (!in_start_byte && &{rnw, history[14:11]}) position <= -3;
      else if (position != HUNTING) begin
        position <= position == (serial_rw ? 7 : 15) ? 0 : position + 1;
        // A write is taken as soon as D7 is in.
        if (position == (serial_rw ? 7 : 11) && (serial_rs || !serial_rw)) begin
          serial_transfer <= {serial_rs, serial_rw, rnw, history[14:12], history[7:4]};
          serial_posted   <= serial_posted + 4'd1;
        end
      end
    end

  // D0 follows the data register, which is still loading when a host that idles low asks for it.
  reg sending = 0, held_bit = 0;
  reg [2:0] sent = 0;

  always @(negedge strobe or posedge deselected)
    if (deselected) sending <= 0;
    else {sending, sent, held_bit} <= {position >= 0 && serial_rw, position[2:0], data[position[2:0]]};

  wire sod = sending && (!serial_rs ? status[sent] : sent == 0 ? data[0] : held_bit);
  wire [7:0] reply = a0 ? data : status;

  assign posted   = parallel ? parallel_posted : serial_posted;
  assign transfer = parallel ? parallel_transfer : serial_transfer;
  assign d_out    = !parallel ? {7'd0, sod} : low_nibble ? {reply[3:0], 4'd0} : reply;
  assign d_oe     = !parallel ? {7'd0, !a0} : !(strobe && rnw) ? 8'h00 : eight_bits ? 8'hFF : 8'hF0;

endmodule
