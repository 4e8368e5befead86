// The line, frame and blink counters, the COM register and M.
module s6a0093_timing #(
    parameter integer ST7093 = 0
) (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        power_save_i,
    input  wire        three_lines_i,
    input  wire        com_reverse_i,
    input  wire [1:0]  double_height_i,
    input  wire [1:0]  line_shift_i,
    input  wire        restart_req_i,
    output reg         restart_ack_o,
    input  wire        wake_req_i,
    output reg         wake_ack_o,
    // The coming line, which starts at the next rising edge while line_start_o is high
    output wire        line_start_o,
    output wire        icon_line_o,
    output wire [1:0]  ddram_line_o,
    output wire [2:0]  glyph_row_o,
    output wire        upper_copy_o,   // the first of a double-height row's two lines
    output wire        blink_phase_o,  // 1: inverted
    // The line on the glass
    output reg  [25:0] selected_o,
    output reg         m_o
);

  localparam [5:0] BLINK_FRAMES = 6'd50;  // "about a half second" at 100 frames a second

  // The S6A0093's line is 16 clocks. The ST7093 prints none: these give 100 Hz from its 160 kHz.
  wire [6:0] last_clock = ST7093 == 0 ? 7'd15 : three_lines_i ? 7'd63 : 7'd95;

  reg [6:0] clocks_left_q;
  reg [4:0] row_q;
  reg [5:0] frames_q;
  reg       blink_phase_q;

  wire       restart  = restart_req_i != restart_ack_o;
  wire [4:0] row      = restart ? 5'd0 : row_q;
  wire [4:0] icon_row = three_lines_i ? 5'd24 : 5'd16;
  wire [4:0] com      = com_reverse_i ? icon_row - 5'd1 - row : row;  // Table 9

  assign line_start_o  = ~power_save_i & (restart | clocks_left_q == 7'd0);
  assign icon_line_o   = row == icon_row;
  assign blink_phase_o = blink_phase_q & ~restart;

  // Double height slows the count of glyph rows to half over 16 picture rows: the first 16
  // (DH = 01), or with 3 lines the last 16 (DH = 10). It then stands 8 behind.
  wire       top_doubled    = double_height_i == 2'b01;
  wire       bottom_doubled = double_height_i == 2'b10 && three_lines_i;
  wire [4:0] text_row       = top_doubled ? (row[4] ? row - 5'd8 : row >> 1)
                            : bottom_doubled && row >= 5'd8 ? (row >> 1) + 5'd4 : row;

  assign ddram_line_o = line_shift_i + text_row[4:3];
  assign glyph_row_o  = text_row[2:0];
  assign upper_copy_o = !row[0] && (top_doubled && !row[4] || bottom_doubled && row >= 5'd8);

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      restart_ack_o <= 1'b0;
      wake_ack_o    <= 1'b0;
      clocks_left_q <= 7'd0;
      row_q         <= 5'd0;
      frames_q      <= 6'd0;
      blink_phase_q <= 1'b0;
      selected_o    <= 26'd0;
      m_o           <= 1'b0;
    end else if (!line_start_o) begin
      clocks_left_q <= clocks_left_q - 7'd1;
    end else begin
      restart_ack_o <= restart_req_i;
      wake_ack_o    <= wake_req_i;
      clocks_left_q <= last_clock;
      row_q         <= icon_line_o ? 5'd0 : row + 5'd1;
      selected_o    <= icon_line_o ? {2'b11, 24'd0} : {2'b00, 24'd1 << com};

      if (restart) begin
        m_o           <= 1'b1;
        frames_q      <= 6'd0;
        blink_phase_q <= 1'b0;
      end else if (row == 5'd0) begin
        m_o <= ~m_o;
      end else if (icon_line_o) begin
        frames_q <= frames_q == BLINK_FRAMES - 6'd1 ? 6'd0 : frames_q + 6'd1;
        if (frames_q == BLINK_FRAMES - 6'd1) blink_phase_q <= ~blink_phase_q;
      end
    end
  end

endmodule
